package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"kaplan/internal/write/phrase"
	"kaplan/solver"
)

// redrawEvery also keeps a quick solve from showing any progress at all.
const redrawEvery = 100 * time.Millisecond

// progressLine is one line of a terminal, rewritten in place. It uses no escape codes,
// which older Windows consoles would print.
type progressLine struct {
	out   io.Writer
	width int // 0 if out is no terminal
	next  time.Time
	shown int // characters
}

func newProgressLine(out io.Writer) *progressLine {
	line := &progressLine{out: out, next: time.Now().Add(redrawEvery)}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		const usualWidth = 80
		width, _, _ := term.GetSize(int(file.Fd()))
		line.width = cmp.Or(max(width, 0), usualWidth)
	}
	return line
}

// update calls describe only when the line is due to be drawn.
func (l *progressLine) update(describe func() string) {
	if l.width == 0 || time.Now().Before(l.next) {
		return
	}
	l.next = time.Now().Add(redrawEvery)
	words := []rune(describe())
	words = words[:min(len(words), l.width-1)] // a line that wraps cannot be rewritten
	fmt.Fprint(l.out, "\r", string(words), strings.Repeat(" ", max(0, l.shown-len(words))))
	l.shown = len(words)
}

func (l *progressLine) clear() {
	if l.shown > 0 {
		const echo = len("^C")
		fmt.Fprint(l.out, "\r", strings.Repeat(" ", min(l.shown+echo, l.width-1)), "\r")
	}
}

// forSteps gives the solver's progress function, or nil if nobody is watching.
func (l *progressLine) forSteps() func(solver.Step) {
	if l.width == 0 {
		return nil
	}
	return func(s solver.Step) {
		l.update(func() string {
			return fmt.Sprintf("%s  iteration %d  bounds %s to %s  gap %s", phrase.Duration(s.Elapsed), s.Iteration,
				phrase.Number(s.LowerBound), phrase.Number(s.UpperBound), cmp.Or(phrase.Gap(s.Gap), "open"))
		})
	}
}
