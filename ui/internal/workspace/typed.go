package workspace

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"kaplan/internal/read/notation"
	"kaplan/internal/write/phrase"
	"kaplan/solver"
	"kaplan/ui/internal/preferences"
)

// parseNumber reads a number typed in a field. A lone point is a decimal one, as it is
// wherever the window shows a number; a comma is never guessed at.
func parseNumber(typed string) (float64, error) {
	switch n := notation.ParseNumber(typed); {
	case n.Ambiguous() && strings.Contains(typed, ","):
		return 0, fmt.Errorf("%q could have a thousands mark or a decimal comma; type it without the comma, or with a point", typed)
	case n.Fits&notation.Point != 0:
		return n.Value(notation.Point), nil
	case n.Fits == notation.Comma:
		return n.Value(notation.Comma), nil
	}
	return 0, fmt.Errorf("%q is not a number", typed)
}

// ParseSettings reads the solve settings. A blank one is left to the model.
func ParseSettings(s preferences.Solve) (options solver.Options, err error) {
	if method := solver.Method(s.Method); slices.Contains(Methods(), method) {
		options.Method = method
	}
	if strings.TrimSpace(s.Gap) != "" {
		if options.Gap, err = parseNumber(s.Gap); err != nil || options.Gap <= 0 || options.Gap >= 1 {
			return options, errors.New("the gap must be a number between 0 and 1, such as 1e-6 or 0.1%")
		}
	}
	if limit := strings.TrimSpace(s.TimeLimit); limit != "" {
		if seconds, notNumber := parseNumber(limit); notNumber == nil {
			limit = strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
		}
		limit = strings.NewReplacer(" ", "", "min", "m", "sec", "s").Replace(limit)
		if options.TimeLimit, err = time.ParseDuration(limit); err != nil || options.TimeLimit <= 0 {
			return options, errors.New("the time limit must be a number of seconds, or a time such as 5 min")
		}
	}
	return options, nil
}

// SetSettings changes the solve settings, and remembers them if they make sense.
func (w *Workspace) SetSettings(s preferences.Solve) {
	if _, err := ParseSettings(s); err == nil {
		w.Preferences.Solve = s
	}
	w.Settings = s
	w.changed()
}

// preferFileSettings lets what a file states overrule what was remembered from other files.
func (w *Workspace) preferFileSettings() {
	m := w.Model()
	if m == nil {
		return
	}
	if m.Settings.Method != "" {
		w.Settings.Method = ""
	}
	if m.Settings.Gap != 0 {
		w.Settings.Gap = ""
	}
	if m.Settings.TimeLimit != 0 {
		w.Settings.TimeLimit = ""
	}
}

// DefaultSettings says what blank settings stand for with the open model.
func (w *Workspace) DefaultSettings() preferences.Solve {
	defaults := preferences.Solve{Method: string(solver.Auto), Gap: phrase.Gap(solver.DefaultGap), TimeLimit: "none"}
	m := w.Model()
	if m == nil {
		return defaults
	}
	if m.Settings.Method != "" {
		defaults.Method = m.Settings.Method
	}
	if m.Settings.Gap != 0 {
		defaults.Gap = phrase.Gap(m.Settings.Gap)
	}
	if m.Settings.TimeLimit != 0 {
		defaults.TimeLimit = phrase.Duration(m.Settings.TimeLimit)
	}
	return defaults
}
