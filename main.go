// Kaplan is an optimiser for spreadsheet models that proves how good its answer is.
// With no command it opens its window; "kaplan --help" lists the commands.
package main

import (
	"context"
	"os"

	"kaplan/internal/cli"
	"kaplan/internal/hugepages"
	"kaplan/ui"
)

func main() {
	hugepages.Enable()
	program := cli.Program{Out: os.Stdout, Err: os.Stderr, OpenWindow: ui.Run}
	os.Exit(program.Run(context.Background(), os.Args[1:]))
}
