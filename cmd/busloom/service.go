package main

import "github.com/spf13/cobra"

// serviceFlags are those of service install, which hands them on to service run.
type serviceFlags struct {
	config, logFile string
	log             logChoices
}

func (f *serviceFlags) addTo(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&f.config, "config", "c", "", "config file")
	cmd.Flags().StringVar(&f.logFile, "log-file", "", "where to log (default busloom.log beside the config)")
	f.log = logFlags(cmd)
}

func serviceCommand() *cobra.Command {
	var installing, running serviceFlags
	install := &cobra.Command{
		Use:   "install -c FILE",
		Short: "Check a config, and run it as a service now and at every boot",
		Long: `Check a config, and run it as a service now and at every boot. The service uses
this program and the config where they are now, so put both in their places first.
Saving the config reloads it.`,
		Example: `  busloom service install -c plant.yaml`,
		Args:    noArgs("-c"),
		RunE:    func(*cobra.Command, []string) error { return installService(installing) },
	}
	installing.addTo(install)
	uninstall := &cobra.Command{
		Use:   "uninstall",
		Short: "Stop and remove the service; the config and the log stay",
		Args:  cobra.NoArgs,
		RunE:  func(*cobra.Command, []string) error { return uninstallService() },
	}
	// Installed services have this command line, so it must not change.
	run := &cobra.Command{
		Use:    "run -c FILE --log-file FILE",
		Short:  "What Windows starts as the service",
		Hidden: true,
		Args:   noArgs("-c"),
		RunE:   func(cmd *cobra.Command, _ []string) error { return runService(cmd.Context(), running) },
	}
	running.addTo(run)

	cmd := &cobra.Command{
		Use:   "service",
		Short: "Install or remove the Windows service",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(install, uninstall, run)
	return cmd
}
