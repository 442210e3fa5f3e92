package cli

import (
	"context"
	"fmt"
	"slices"

	"kaplan/exporter"
	"kaplan/importer"
	"kaplan/internal/sweep"
	"kaplan/model"
)

func (p Program) sweep(ctx context.Context, r *request) (int, error) {
	if r.parameter == "" || r.from == nil || r.to == nil || r.steps == 0 {
		return exitUsage, usagef("sweep needs --parameter, --from, --to and --steps")
	}
	values, err := sweep.Values(*r.from, *r.to, r.steps)
	if err != nil {
		return exitUsage, usageError{err}
	}
	ctx, stop := interruptible(ctx)
	defer stop()
	file, m, err := r.read()
	if err != nil {
		return exitError, err
	}
	swept := p.runSweep(ctx, r, file, values)
	// With no point to show, the fault is the file's or the parameter's, not a value's.
	if !swept.Interrupted && !slices.ContainsFunc(swept.Points, func(point sweep.Point) bool { return point.Err == nil }) {
		return exitError, inFile(m, swept.Points[0].Err)
	}

	report, exit := exporter.Report{Model: m, Sweep: swept}, exitOK
	if swept.Interrupted {
		exit = exitLimit
	}
	report.Fault = p.saveReport(r, report)
	if report.Fault != nil {
		exit = p.complain(report.Fault)
	}
	if r.json {
		return exit, report.WriteJSON(p.Out)
	}
	return exit, p.show(func(t *text) { t.sweep(m, swept) }, r, report.Fault)
}

func (p Program) runSweep(ctx context.Context, r *request, file *importer.File, values []float64) *sweep.Result {
	line, done := newProgressLine(p.Err), 0
	defer line.clear()
	return sweep.Run(ctx, sweep.Plan{
		Parameter: r.parameter, Values: values, Options: r.solving,
		Build: func(value float64) (*model.Model, error) {
			return file.Build(append(slices.Clip(r.reading), sweep.Setting(r.parameter, value))...)
		},
		Progress: func(int, sweep.Point) {
			done++
			line.update(func() string { return fmt.Sprintf("%d of %d points solved", done, len(values)) })
		},
	})
}
