// Kaplan is an optimiser for spreadsheet models that proves how good its answer is.
// With no command it opens its window; "kaplan --help" lists the commands.
package main

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"

	"kaplan/internal/cli"
	"kaplan/internal/hugepages"
	"kaplan/ui"
)

func main() {
	hugepages.Enable()
	postponeFirstCollection()
	program := cli.Program{In: os.Stdin, Out: os.Stdout, Err: os.Stderr, OpenWindow: ui.Run}
	os.Exit(program.Run(context.Background(), os.Args[1:]))
}

// postponeFirstCollection lets the heap reach 32 MB, not 4, before any garbage is
// collected. Most solves end sooner, and save a tenth of their time.
func postponeFirstCollection() {
	if os.Getenv("GOGC") == "" {
		usual := debug.SetGCPercent(800)
		runtime.AddCleanup(new(*int), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}
