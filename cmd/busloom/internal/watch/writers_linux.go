package watch

import (
	"errors"
	"slices"

	"golang.org/x/sys/unix"
)

// anyOpenForWriting finds a writer that pauses, such as a slow copy. The kernel
// refuses a read lease on such a file. It tells that only to the file's owner.
func anyOpenForWriting(files []string) bool {
	return slices.ContainsFunc(files, func(file string) bool {
		var stat unix.Stat_t
		if unix.Stat(file, &stat) != nil || stat.Mode&unix.S_IFMT != unix.S_IFREG {
			return false
		}
		// Network file systems refuse leases for other reasons too.
		var system unix.Statfs_t
		if unix.Statfs(file, &system) != nil || slices.Contains([]uint32{unix.NFS_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC}, uint32(system.Type)) {
			return false
		}
		fd, err := unix.Open(file, unix.O_RDONLY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
		if err != nil {
			return false
		}
		defer unix.Close(fd) // which ends the lease
		_, err = unix.FcntlInt(uintptr(fd), unix.F_SETLEASE, unix.F_RDLCK)
		return errors.Is(err, unix.EAGAIN)
	})
}
