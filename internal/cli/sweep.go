package cli

import (
	"context"
	"fmt"
	"slices"

	"kaplan/internal/read/document"
	"kaplan/internal/read/sheet"
	"kaplan/internal/sweep"
	"kaplan/internal/write/jsonout"
	"kaplan/internal/write/report"
	"kaplan/model"
	"kaplan/solver"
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
	doc, m, err := r.read()
	if err != nil {
		return exitError, err
	}
	swept := p.runSweep(ctx, r, doc, values)
	interrupted := ctx.Err() != nil
	// With no point to show, the fault is the file's or the parameter's, not a value's.
	if !interrupted && !slices.ContainsFunc(swept.Points, func(point sweep.Point) bool { return point.Err == nil }) {
		return exitError, inFile(m, swept.Points[0].Err)
	}

	object, exit := jsonout.Swept(swept), exitOK
	if interrupted {
		object.Status, object.Message, exit = string(solver.Limit), "the sweep was stopped", exitLimit
	}
	saveErr := p.saveReport(r, report.Content{Model: m, Sweep: swept})
	if saveErr != nil {
		object.Status, object.Message, exit = string(sweep.Faulty), saveErr.Error(), p.complain(saveErr)
	}
	if r.json {
		return exit, jsonout.Write(p.Out, object)
	}
	return exit, p.show(func(t *text) { t.sweep(m, swept) }, r, saveErr)
}

func (p Program) runSweep(ctx context.Context, r *request, doc *document.Document, values []float64) *sweep.Result {
	line, done := newProgressLine(p.Err), 0
	defer line.clear()
	return sweep.Run(ctx, sweep.Plan{
		Parameter: r.parameter, Values: values, Options: r.solving,
		Build: func(value float64) (*model.Model, error) {
			options := r.reading
			options.Set = append(slices.Clip(options.Set), document.Override{Name: r.parameter, Value: sheet.FormatNumber(value)})
			return doc.Build(options)
		},
		Progress: func(int, sweep.Point) {
			done++
			line.update(func() string { return fmt.Sprintf("%d of %d points solved", done, len(values)) })
		},
	})
}
