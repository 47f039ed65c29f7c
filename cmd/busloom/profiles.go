package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/busloom/busloom/cmd/busloom/internal/listing"
	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/config/yamlfile"
)

func profilesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "profiles [NAME|FILE]",
		Short: "List the built-in modules, or show one's points and options",
		Example: `  busloom profiles
  busloom profiles r-4008
  busloom profiles adam-4050 --source > my-module.yaml`,
		Args: cobra.MaximumNArgs(1),
	}
	source := cmd.Flags().Bool("source", false, "print the profile's YAML, as a start for your own")

	cmd.RunE = func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) == 0 && *source:
			return errors.New("--source needs the name of a profile")
		case len(args) == 0:
			return failed(listing.Profiles(os.Stdout))
		}
		var report yamlfile.Report
		p, err := profile.Find(&report, "", args[0])
		switch {
		case p == nil:
		case *source:
			_, err = os.Stdout.Write(p.Source)
		default:
			err = listing.Profile(os.Stdout, p)
		}
		return failed(errors.Join(err, report.Err()))
	}
	return cmd
}
