//go:build !windows

package atomicfile

import (
	"errors"
	"syscall"
)

// checkUnlocked has nothing to ask: here a file may be replaced while it is open.
func checkUnlocked(string) error { return nil }

// isLocked recognises a file that a Windows program holds on a network share.
func isLocked(err error) bool {
	return errors.Is(err, syscall.EBUSY) || errors.Is(err, syscall.ETXTBSY)
}

func isDiskFull(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT)
}
