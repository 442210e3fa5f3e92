package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"kaplan/exporter"
	"kaplan/importer"
	"kaplan/internal/sweep"
	"kaplan/model"
)

func (p Program) sweep(ctx context.Context, r *request) (int, error) {
	plan, err := r.sweepPlan()
	if err != nil {
		return exitUsage, usageError{err}
	}
	ctx, stop := interruptible(ctx)
	defer stop()
	file, m, err := r.read()
	if err != nil {
		return exitError, err
	}
	swept := p.runSweep(ctx, r, file, plan)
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

// sweepPlan takes the four flags given twice for a two-way sweep. Otherwise the last of each counts.
func (r *request) sweepPlan() (sweep.Plan, error) {
	plan := sweep.Plan{Follow: r.follow, Options: r.solving}
	counts := []int{len(r.parameters), len(r.from), len(r.to), len(r.steps)}
	axes := slices.Min(counts)
	switch {
	case axes == 0:
		return plan, errors.New("sweep needs --parameter, --from, --to and --steps")
	case axes > 2 || axes == 1 && len(r.parameters) > 1 && slices.Max(counts[1:]) > 1:
		return plan, errors.New("give --parameter, --from, --to and --steps once each, or twice each for a two-way sweep")
	}
	for back := axes; back > 0; back-- {
		values, err := sweep.Values(r.from[counts[1]-back], r.to[counts[2]-back], r.steps[counts[3]-back])
		if err != nil {
			return plan, err
		}
		plan.Axes = append(plan.Axes, sweep.Axis{Parameter: r.parameters[counts[0]-back], Values: values})
	}
	return plan, plan.Check()
}

func (p Program) runSweep(ctx context.Context, r *request, file *importer.File, plan sweep.Plan) *sweep.Result {
	line, done, all := newProgressLine(p.Err), 0, len(plan.Unsolved().Points)
	defer line.clear()
	plan.Build = func(setting importer.Options) (*model.Model, error) {
		return file.Build(append(slices.Clip(r.reading), setting)...)
	}
	plan.Progress = func(int, sweep.Point) {
		done++
		line.update(func() string { return fmt.Sprintf("%d of %d points solved", done, all) })
	}
	return sweep.Run(ctx, plan)
}
