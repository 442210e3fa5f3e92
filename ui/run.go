//go:build !nogui

// Package ui is Kaplan's window.
package ui

import (
	"errors"
	"os"
	"runtime"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	_ "kaplan/ui/internal/locale" // keeps Fyne quiet at start-up
	"kaplan/ui/internal/preferences"
	"kaplan/ui/internal/system"
)

const (
	// progressEvery is how often a solve's progress is shown, and watchEvery how often the open file is looked at.
	progressEvery = 150 * time.Millisecond
	watchEvery    = 1500 * time.Millisecond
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
	// KAPLAN_THREAD_CHECKS=1 has Fyne log any widget that is touched off its thread.
	app.SetMetadata(fyne.AppMetadata{Name: "Kaplan", Icon: icon(),
		Migrations: map[string]bool{"fyneDo": os.Getenv("KAPLAN_THREAD_CHECKS") == ""}})
	application := app.NewWithID("") // with an ID, Fyne would keep a settings file of its own
	win := newWindow(application, preferences.Load(preferences.DefaultPath()), fyne.Do)
	win.SetMaster()
	if system.HasDialogs {
		win.systemDialog = system.Choose
	}
	closed := make(chan struct{})
	defer close(closed)
	application.Lifecycle().SetOnStarted(func() {
		go repeat(progressEvery, win.work.Tick, closed)
		go repeat(watchEvery, win.work.Watch, closed)
		if path != "" {
			win.open(path)
		}
	})
	win.ShowAndRun()
	return nil
}

// repeat pauses between calls, so that on a slow machine they do not pile up ahead of the user's clicks.
func repeat(pause time.Duration, action func(), closed <-chan struct{}) {
	for {
		select {
		case <-closed:
			return
		case <-time.After(pause):
			fyne.DoAndWait(action)
		}
	}
}

func hasDisplay() bool {
	return runtime.GOOS == "windows" || runtime.GOOS == "darwin" || os.Getenv("DISPLAY") != ""
}
