package cli

import (
	"errors"
	"flag"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"kaplan/exporter"
	"kaplan/importer"
	"kaplan/internal/write/phrase"
	"kaplan/model"
	"kaplan/solver"
)

// request is a command's arguments.
type request struct {
	files       []string
	json        bool
	output      string
	recalculate bool
	sensitivity bool
	reading     []importer.Options // in the order given
	solving     solver.Options
	askPassword passwordPrompt // nil if there is nobody to ask

	// Each has an entry for each axis of a sweep.
	parameters []string
	from, to   []float64
	steps      []int
	follow     string
}

// flagGroup declares flags that several commands share.
type flagGroup func(*flag.FlagSet, *request)

func parse(c command, args []string) (*request, error) {
	r := &request{}
	flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	for _, declare := range c.flags {
		declare(flags, r)
	}
	// The flag package stops at the first file, and flags may follow it.
	for len(args) > 0 {
		if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
			return nil, err
		} else if err != nil {
			return nil, usagef("%s", reword(c.name, err))
		}
		if args = flags.Args(); len(args) > 0 {
			r.files, args = append(r.files, args[0]), args[1:]
		}
	}
	switch {
	case c.name == "convert" && len(r.files) != 2:
		return nil, usagef("convert needs two files: the one to read, and the one to write")
	case c.name != "convert" && len(r.files) > 1:
		return nil, usagef("%s takes one file, but was given %q and %q", c.name, r.files[0], r.files[1])
	case len(r.files) == 0 && c.name != "examples":
		return nil, usagef("%s needs a file", c.name)
	}
	return r, nil
}

// reword spells flags as our help does, with two dashes before a long one.
func reword(command string, err error) string {
	return strings.NewReplacer(
		"flag provided but not defined: -o", command+" has no flag -o", "flag provided but not defined: -", command+" has no flag --",
		"flag needs an argument: -o", "a value must follow -o", "flag needs an argument: -", "a value must follow --",
		"for flag -o", "for -o", "for flag -", "for --",
	).Replace(err.Error())
}

func modelFlags(flags *flag.FlagSet, r *request) {
	flags.BoolVar(&r.json, "json", false, "")
	readingFlags(flags, r)
}

func readingFlags(flags *flag.FlagSet, r *request) {
	flags.Func("sheet", "", func(text string) error {
		r.reading = append(r.reading, importer.Options{Sheet: text})
		return nil
	})
	flags.Func("relation", "", func(text string) error {
		text = strings.TrimSpace(text)
		r.reading = append(r.reading, importer.Options{Relation: model.Relation(text)})
		return require(slices.Contains([]string{"<=", ">=", "=", "≤", "≥", "=<", "=>", "<", ">", "=="}, text),
			"use '<=', '>=' or '='")
	})
	flags.Func("set", "", func(text string) error {
		// The last sign, since a name may hold one and a number cannot.
		at := strings.LastIndexByte(text, '=')
		if at <= 0 || at == len(text)-1 {
			return errors.New("write NAME=VALUE")
		}
		r.reading = append(r.reading, importer.Options{Set: map[string]string{strings.TrimSpace(text[:at]): text[at+1:]}})
		return nil
	})
}

func checkFlags(flags *flag.FlagSet, r *request) {
	flags.BoolVar(&r.recalculate, "recalculate", false, "")
}

func adviceFlags(flags *flag.FlagSet, r *request) {
	flags.BoolVar(&r.sensitivity, "sensitivity", false, "")
}

func solveFlags(flags *flag.FlagSet, r *request) {
	flags.Func("o", "", func(text string) error {
		r.output = text
		return require(exporter.CheckName(text) == nil, "a report's name ends in .xlsx or .xlsm")
	})
	flags.Func("method", "", func(text string) error {
		r.solving.Method = solver.Method(strings.ToLower(text))
		return require(slices.Contains([]solver.Method{solver.Auto, solver.Kaplan, solver.Kelley}, r.solving.Method),
			"use auto, kaplan or kelley")
	})
	flags.Func("gap", "", func(text string) error {
		r.solving.Gap = number(text)
		return require(r.solving.Gap > 0, "use a number above 0, such as 1e-6 or 0.1%")
	})
	flags.Func("time-limit", "", func(text string) error {
		r.solving.TimeLimit = duration(text)
		return require(r.solving.TimeLimit > 0, "use a time such as 60s, 5m or 1h30m")
	})
	flags.Func("max-iterations", "", counting(&r.solving.MaxIterations))
	flags.Func("interior", "", func(text string) error {
		r.solving.Interior = nil
		if r.solving.FindInterior = strings.EqualFold(text, "auto"); r.solving.FindInterior {
			return nil
		}
		for part := range strings.SplitSeq(text, ",") {
			r.solving.Interior = append(r.solving.Interior, number(part))
		}
		return require(!slices.ContainsFunc(r.solving.Interior, math.IsNaN), "use auto, or one number for each variable, such as 1,2.5")
	})
}

func sweepFlags(flags *flag.FlagSet, r *request) {
	end := func(ends *[]float64) func(string) error {
		return func(text string) error {
			*ends = append(*ends, number(text))
			return require(!math.IsNaN(number(text)), "use a number")
		}
	}
	flags.Func("parameter", "", func(text string) error {
		r.parameters = append(r.parameters, text)
		return require(text != "", "name a parameter or a cell")
	})
	flags.Func("from", "", end(&r.from))
	flags.Func("to", "", end(&r.to))
	flags.Func("steps", "", func(text string) error {
		r.steps = append(r.steps, 0)
		return counting(&r.steps[len(r.steps)-1])(text)
	})
	flags.StringVar(&r.follow, "follow", "", "")
}

func require(ok bool, advice string) error {
	if ok {
		return nil
	}
	return errors.New(advice)
}

func counting(count *int) func(string) error {
	return func(text string) (err error) {
		*count, err = strconv.Atoi(text)
		return require(err == nil && *count > 0, "use a whole number above 0")
	}
}

// number reads a finite number or a percentage, or gives NaN.
func number(text string) float64 {
	text, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	v, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil || !phrase.Known(v):
		return math.NaN()
	case percent:
		return v / 100
	}
	return v
}

// duration reads a time, in seconds if it has no unit, or gives 0.
func duration(text string) time.Duration {
	if !math.IsNaN(number(text)) {
		text += "s"
	}
	d, _ := time.ParseDuration(text)
	return d
}
