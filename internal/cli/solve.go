package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"kaplan/exporter"
	"kaplan/importer"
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
	report := exporter.Report{Model: m, Reading: time.Since(start)}

	line := newProgressLine(p.Err)
	r.solving.Progress = line.forSteps()
	result, err := solver.Solve(ctx, m, r.solving)
	line.clear()
	if err != nil {
		return exitError, inFile(m, err)
	}
	if r.sensitivity {
		result = r.advise(ctx, m, result)
	}
	report.Result, start = result, time.Now()

	// A report that cannot be saved must not cost the user the answer.
	exit := exitCode(result.Status)
	report.Fault = p.saveReport(r, report)
	if report.Fault != nil {
		exit = p.complain(report.Fault)
	}
	if !r.json {
		return exit, p.show(func(t *text) { t.result(m, result) }, r, report.Fault)
	}
	if r.output != "" {
		report.Writing = time.Since(start)
	}
	return exit, report.WriteJSON(p.Out)
}

// advise has the time limit anew.
func (r *request) advise(ctx context.Context, m *model.Model, result *solver.Result) *solver.Result {
	if result.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, result.TimeLimit)
		defer cancel()
	}
	if result = solver.Advise(ctx, m, result); ctx.Err() != nil {
		result.Warnings = append(slices.Clip(result.Warnings), "The sensitivity analysis was stopped, so part of it may be missing.")
	}
	return result
}

// read opens the request's file and builds its model.
func (r *request) read() (*importer.File, *model.Model, error) {
	if err := r.checkOutput(); err != nil {
		return nil, nil, err
	}
	file, err := r.open(r.files[0])
	if err != nil {
		return nil, nil, err
	}
	m, err := file.Build(r.reading...)
	return file, m, err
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

func (r *request) open(file string) (*importer.File, error) {
	name, isExample := strings.CutPrefix(file, examplePrefix)
	if !isExample {
		return load(file, r.askPassword)
	}
	example, err := findExample(name)
	if err != nil {
		return nil, err
	}
	return importer.LoadBytes(example.File, example.Data())
}

// inFile makes sure that an error names the file.
func inFile(m *model.Model, err error) error {
	if name := filepath.Base(m.Source.Path); !strings.Contains(err.Error(), name) {
		return fmt.Errorf("%s: %w", name, err)
	}
	return err
}

func (p Program) saveReport(r *request, report exporter.Report) error {
	if r.output == "" {
		return nil
	}
	for _, o := range r.reading {
		for name, value := range o.Set {
			report.Overrides = append(report.Overrides, name+" = "+value)
		}
	}
	report.Notify = func(note string) { fmt.Fprintln(p.Err, "kaplan:", printable(note)) }
	return report.Save(r.output)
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
