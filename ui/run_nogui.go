//go:build nogui

// Package ui is Kaplan's window, which this build leaves out.
package ui

import "errors"

// Run reports that this build has no window.
func Run(string) error {
	return errors.New("this build of Kaplan has no window; " +
		"\"kaplan solve FILE -o REPORT.xlsx\" solves a model without one")
}
