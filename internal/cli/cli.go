// Package cli is the command line.
package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"kaplan/exporter"
	"kaplan/internal/version"
	"kaplan/solver"
)

// The exit codes, which scripts rely on.
const (
	exitOK = iota
	exitError
	exitUsage
	exitInfeasible
	exitUnbounded
	exitLimit
	exitLocal
)

func exitCode(status solver.Status) int {
	switch status {
	case solver.Optimal:
		return exitOK
	case solver.Infeasible:
		return exitInfeasible
	case solver.Unbounded:
		return exitUnbounded
	case solver.Limit:
		return exitLimit
	case solver.Local:
		return exitLocal
	}
	return exitError
}

// Program is the command line and what it is connected to.
type Program struct {
	In         *os.File // a password is asked for there, if it is a terminal
	Out, Err   io.Writer
	OpenWindow func(path string) error
}

// command is one of the program's commands. An error from run means that it printed no result.
type command struct {
	name  string
	flags []flagGroup
	run   func(p Program, ctx context.Context, r *request) (exit int, err error)
}

func findCommand(name string) (command, bool) {
	for _, c := range []command{
		{"solve", []flagGroup{modelFlags, solveFlags, adviceFlags}, Program.solve},
		{"check", []flagGroup{modelFlags, checkFlags}, Program.check},
		{"sweep", []flagGroup{modelFlags, solveFlags, sweepFlags}, Program.sweep},
		{"convert", []flagGroup{readingFlags}, Program.convert},
		{"template", nil, Program.template},
		{"examples", nil, Program.examples},
	} {
		if c.name == name {
			return c, true
		}
	}
	return command{}, false
}

// usageError is a fault in the command line, and not in the user's file.
type usageError struct{ error }

func usagef(format string, values ...any) error { return usageError{fmt.Errorf(format, values...)} }

// Run carries out the arguments, which leave out the program's name, and gives the exit code.
func (p Program) Run(ctx context.Context, args []string) int {
	exit, err := p.dispatch(ctx, args)
	if errors.Is(err, flag.ErrHelp) {
		fmt.Fprint(p.Out, help)
		return exitOK
	}
	if err == nil {
		return exit
	}
	exit = p.complain(err)
	// The arguments may be too faulty to parse, so the flag is looked for here.
	if slices.ContainsFunc(args, func(arg string) bool { return slices.Contains([]string{"--json", "-json", "--json=true"}, arg) }) {
		_ = exporter.Report{Fault: err}.WriteJSON(p.Out) // the fault is on standard error already
	}
	return exit
}

func (p Program) complain(err error) int {
	for line := range strings.SplitSeq(err.Error(), "\n") {
		fmt.Fprintln(p.Err, "kaplan:", printable(line))
	}
	if errors.As(err, new(usageError)) {
		fmt.Fprintln(p.Err, `"kaplan --help" lists the commands and their flags.`)
		return exitUsage
	}
	return exitError
}

func (p Program) dispatch(ctx context.Context, args []string) (int, error) {
	if len(args) == 0 {
		return exitOK, p.OpenWindow("")
	}
	if c, ok := findCommand(args[0]); ok {
		return p.execute(ctx, c, args[1:])
	}
	switch first := args[0]; {
	case first == "help" || slices.Contains(args, "--help") || first == "-help" || first == "-h":
		return exitOK, flag.ErrHelp
	case first == "version" || first == "--version" || first == "-version":
		fmt.Fprintln(p.Out, "kaplan", version.Number)
		return exitOK, nil
	case strings.HasPrefix(first, "-"):
		return exitUsage, usagef("a command, such as solve, must come before %s", first)
	case len(args) > 1 || !looksLikeFile(first):
		return exitUsage, usagef("%q is not a command; the commands are solve, check, sweep, convert, template and examples", first)
	}
	return exitOK, p.OpenWindow(args[0])
}

// looksLikeFile tells a file for the window, even a missing one, from a mistyped command.
func looksLikeFile(arg string) bool {
	_, err := os.Stat(arg)
	return err == nil || strings.ContainsAny(arg, `./\`)
}

func (p Program) execute(ctx context.Context, c command, args []string) (exit int, err error) {
	r, err := parse(c, args)
	if err != nil {
		return exitUsage, err
	}
	r.askPassword = p.passwordPrompt()
	// Go's own exit code for a panic is 2, which a script would take for a wrong command line.
	defer func() {
		if cause := recover(); cause != nil {
			stack := debug.Stack()
			if carried, ok := cause.(interface{ Stack() []byte }); ok {
				stack = carried.Stack()
			}
			fmt.Fprintf(p.Err, "%s\n", stack)
			err = fmt.Errorf("Kaplan met a fault of its own, not one in your file: %v", cause)
		}
	}()
	return c.run(p, ctx, r)
}

// interruptible makes the first Ctrl-C cancel the context, so that the best answer so
// far is kept. A second one ends the program at once.
func interruptible(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}
