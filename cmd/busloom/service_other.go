//go:build !windows

package main

import (
	"context"
	"errors"
	"runtime"
)

func installService(serviceFlags) error              { return notWindows() }
func uninstallService() error                        { return notWindows() }
func runService(context.Context, serviceFlags) error { return notWindows() }

func notWindows() error {
	instead := `have your system's service manager start "busloom run -c FILE"`
	if runtime.GOOS == "linux" {
		instead = `install the Debian package and use "systemctl enable --now busloom", or ` + instead
	}
	return failed(errors.New("busloom service is for Windows; here, " + instead))
}
