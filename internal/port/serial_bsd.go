//go:build unix && !linux

package port

import "golang.org/x/sys/unix"

// holdPort keeps other programs off the port until unlock is called.
func holdPort(name string) (node string, unlock func(), err error) {
	node, fd, err := lockPort(name)
	return node, func() { _ = unix.Close(fd) }, err
}
