package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/busloom/busloom/cmd/busloom/internal/listing"
	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/wire/textcmd"
)

func profilesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "profiles [NAME|FILE]",
		Short: "List the built-in profiles, or show one's points and options",
		Example: `  busloom profiles
  busloom profiles r-4008
  busloom profiles adam-4050 --source > my-device.yaml
  busloom profiles my-scale.yaml --try 'S S     100.00 g\r\n'`,
		Args: cobra.MaximumNArgs(1),
	}
	source := cmd.Flags().Bool("source", false, "print the profile's YAML, as a start for your own")
	try := cmd.Flags().String("try", "", `show what each point makes of this reply, in which \r, \n and \x02 are escapes`)
	address := cmd.Flags().String("address", "", "with --try: the device's address (default: whichever the reply has)")
	options := cmd.Flags().StringArray("option", nil, "with --try: an option of the profile, as NAME=CHOICE")

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		trying := cmd.Flags().Changed("try")
		sample, err := readSample(*try, *address, *options)
		switch {
		case err != nil:
			return err
		case trying && (len(args) == 0 || *source):
			return errors.New("--try needs the name of a profile, and does not go with --source")
		case !trying && (*address != "" || len(*options) > 0):
			return errors.New("--address and --option go with --try")
		case len(args) == 0 && *source:
			return errors.New("--source needs the name of a profile")
		case len(args) == 0:
			return failed(listing.Profiles(os.Stdout))
		}
		var report yamlfile.Report
		p, err := profile.Find(&report, "", args[0])
		switch {
		case p == nil:
		case trying:
			return failed(listing.Try(os.Stdout, p, sample))
		case *source:
			_, err = os.Stdout.Write(p.Source)
		default:
			err = listing.Profile(os.Stdout, p)
		}
		return failed(errors.Join(err, report.Err()))
	}
	return cmd
}

func readSample(reply, address string, options []string) (s listing.Sample, err error) {
	s.Address = address
	if s.Reply, err = textcmd.Unescape(reply); err != nil {
		return s, fmt.Errorf("--try: %w", err)
	}
	s.Settings, err = readSettings(options)
	return s, err
}
