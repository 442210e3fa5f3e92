package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"kaplan/internal/read/document"
	"kaplan/internal/write/jsonout"
	"kaplan/internal/write/report"
	"kaplan/model"
	"kaplan/solver"
)

func (p Program) solve(ctx context.Context, r *request) (int, error) {
	ctx, stop := interruptible(ctx)
	defer stop()
	start := time.Now()
	_, m, err := r.read()
	if err != nil {
		return exitError, err
	}
	seconds := jsonout.Seconds{Read: lap(&start)}

	line := newProgressLine(p.Err)
	r.solving.Progress = line.forSteps()
	result, err := solver.Solve(ctx, m, r.solving)
	line.clear()
	if err != nil {
		return exitError, inFile(m, err)
	}
	seconds.Solve = lap(&start)

	// A report that cannot be saved must not cost the user the answer.
	exit, saveErr := exitCode(result.Status), p.saveReport(r, report.Content{Model: m, Result: result})
	if saveErr != nil {
		exit = p.complain(saveErr)
	}
	if !r.json {
		return exit, p.show(func(t *text) { t.result(m, result) }, r, saveErr)
	}
	if r.output != "" {
		seconds.Write = lap(&start)
	}
	object := jsonout.Solved(m, result)
	if object.Seconds = seconds; saveErr != nil {
		object.Fail(saveErr)
	}
	return exit, jsonout.Write(p.Out, object)
}

// lap gives the seconds since start, and starts again.
func lap(start *time.Time) float64 {
	before := *start
	*start = time.Now()
	return start.Sub(before).Seconds()
}

// read opens the request's file and builds its model.
func (r *request) read() (*document.Document, *model.Model, error) {
	if err := r.checkOutput(); err != nil {
		return nil, nil, err
	}
	doc, err := open(r.files[0])
	if err != nil {
		return nil, nil, err
	}
	m, err := doc.Build(r.reading)
	return doc, m, err
}

// checkOutput finds a mistyped folder before a long solve, and not after it.
func (r *request) checkOutput() error {
	if r.output == "" {
		return nil
	}
	if _, err := os.Stat(filepath.Dir(r.output)); errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("%s cannot be saved: its folder does not exist", r.output)
	}
	return nil
}

func open(file string) (*document.Document, error) {
	name, isExample := strings.CutPrefix(file, examplePrefix)
	if !isExample {
		return document.Open(file)
	}
	example, err := findExample(name)
	if err != nil {
		return nil, err
	}
	return document.OpenBytes(example.File, example.Data())
}

// inFile makes sure that an error names the file.
func inFile(m *model.Model, err error) error {
	if name := filepath.Base(m.Source.Path); !strings.Contains(err.Error(), name) {
		return fmt.Errorf("%s: %w", name, err)
	}
	return err
}

func (p Program) saveReport(r *request, content report.Content) error {
	if r.output == "" {
		return nil
	}
	for _, o := range r.reading.Set {
		content.Overrides = append(content.Overrides, o.Name+" = "+o.Value)
	}
	content.Notify = func(note string) { fmt.Fprintln(p.Err, "kaplan:", printable(note)) }
	return report.Save(r.output, content)
}

// show prints a result for reading, and where its report went.
func (p Program) show(describe func(*text), r *request, saveErr error) error {
	t := &text{}
	describe(t)
	if r.output != "" && saveErr == nil {
		t.paragraph("The report is in " + r.output + ".")
	}
	_, err := p.Out.Write(t.Bytes())
	return err
}
