//go:build !nogui

// Package ui is Kaplan's window.
package ui

import (
	"errors"
	"os"
	"runtime"

	"fyne.io/fyne/v2/app"
)

var errNoDisplay = errors.New("there is no display to open the window on; " +
	"\"kaplan solve FILE -o REPORT.xlsx\" solves a model without one")

// Run opens the window, on the file at path unless that is empty, and returns when
// the window closes. It must be called once, from the main goroutine. With no
// display, or in a build with the tag nogui, it returns an error that says so.
func Run(path string) error {
	if !hasDisplay() {
		return errNoDisplay
	}
	app.NewWithID("kaplan").NewWindow("Kaplan " + path).ShowAndRun()
	return nil
}

func hasDisplay() bool {
	return runtime.GOOS == "windows" || runtime.GOOS == "darwin" || os.Getenv("DISPLAY") != ""
}
