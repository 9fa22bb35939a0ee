//go:build unix

package store

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// share takes a shared lock on a file, which lasts until that is closed.
func share(file *os.File) { _ = unix.Flock(int(file.Fd()), unix.LOCK_SH|unix.LOCK_NB) } // the caller tries again

// isShared reports whether another has such a lock.
func isShared(file *os.File) bool {
	err := unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB)
	if err == nil {
		_ = unix.Flock(int(file.Fd()), unix.LOCK_UN)
	}
	return errors.Is(err, unix.EWOULDBLOCK)
}
