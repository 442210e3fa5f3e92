package cli

import (
	"context"
	"math"
	"path/filepath"

	"kaplan/exporter"
	"kaplan/model"
	"kaplan/solver"
)

func (p Program) check(ctx context.Context, r *request) (int, error) {
	file, m, err := r.read()
	if r.recalculate && file != nil {
		return exitOK, p.recalculate(ctx, r, exporter.Report{Model: m, Audit: file.Recalculate(), Fault: err})
	}
	if err != nil {
		return exitError, err
	}
	analysis, err := solver.Check(ctx, m)
	if err != nil {
		return exitError, inFile(m, err)
	}
	exit, fault := exitOK, checkInterior(m)
	if fault != nil {
		exit = p.complain(fault)
	}
	if r.json {
		return exit, exporter.Report{Model: m, Analysis: analysis, Fault: fault}.WriteJSON(p.Out)
	}
	return exit, p.show(func(t *text) { t.analysis(m, analysis, fault == nil) }, r, nil)
}

// recalculate needs no model, and lists the problems of one without failing on them.
func (p Program) recalculate(ctx context.Context, r *request, report exporter.Report) error {
	if report.Model != nil {
		report.Analysis, report.Fault = solver.Check(ctx, report.Model)
	}
	if r.json {
		return report.WriteJSON(p.Out)
	}
	return p.show(func(t *text) { t.audit(report.Audit) }, r, nil)
}

// checkInterior gives the faults of the x* in the file, if it has one.
func checkInterior(m *model.Model) error {
	x := make([]float64, len(m.Variables))
	for i, v := range m.Variables {
		if x[i] = v.Interior; math.IsNaN(v.Interior) {
			return nil
		}
	}
	inspection, err := solver.Inspect(m, x)
	if err != nil || len(inspection.Faults) == 0 {
		return err
	}
	var problems model.Problems
	for _, fault := range inspection.Faults {
		problems = append(problems, model.Problem{
			Place: model.Place{File: filepath.Base(m.Source.Path)}, Cause: "the Interior column is not an interior point: " + fault,
		})
	}
	return problems
}
