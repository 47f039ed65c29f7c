// Package winservice installs this program as a Windows service, and runs it as one.
// It is empty on other systems.
package winservice
