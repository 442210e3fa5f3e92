//go:build !windows

package system

import "errors"

// HasDialogs says whether Choose can work.
const HasDialogs = false

// Choose shows a file dialog.
func Choose(Request) (string, error) { return "", errors.ErrUnsupported }

// Launch opens a file or a folder in the program that the system has for it.
func Launch(string) error { return errors.ErrUnsupported }
