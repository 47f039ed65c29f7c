//go:build unix

package port

import (
	"errors"
	"io/fs"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// lockPort follows links to the device node and takes an exclusive flock on a
// descriptor of its own. That keeps a second Busloom out, even as root, but no
// program that does not ask for the lock.
func lockPort(name string) (node string, fd int, err error) {
	if node, err = filepath.EvalSymlinks(name); err != nil {
		return "", 0, err
	}
	fd, err = unix.Open(node, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err == nil {
		if err = unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB); err == nil {
			return node, fd, nil
		}
		_ = unix.Close(fd)
	}
	if errors.Is(err, unix.EBUSY) || errors.Is(err, unix.EWOULDBLOCK) {
		return "", 0, errInUse
	}
	return "", 0, &fs.PathError{Op: "open", Path: name, Err: err}
}
