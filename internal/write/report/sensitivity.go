package report

import (
	"iter"
	"math"
	"slices"

	"kaplan/internal/write/xlsx"
	"kaplan/model"
	"kaplan/solver"
)

// sensitivitySheet has the two tables of Excel's Sensitivity Report, and the price of a falling limit.
func sensitivitySheet(m *model.Model, r *solver.Result) xlsx.Sheet {
	costs, limits := r.Advice.Costs, r.Advice.Limits
	allowance := func(heading string, of func(int) float64) column {
		return column{heading: heading, number: of, otherwise: func(v float64) string { return map[bool]string{true: "no limit"}[math.IsInf(v, 0)] }}
	}
	slope := func(heading string, of func(int) float64) column {
		return column{heading: heading, number: of, otherwise: func(float64) string { return "infeasible" }}
	}
	variables := table(sensitivityName, len(costs), []column{
		{heading: "Cell", text: func(j int) string { return m.Variables[j].Place.Cell() }},
		{heading: "Name", text: func(j int) string { return m.Variables[j].Name }},
		{heading: "Final Value", number: func(j int) float64 { return r.Variables[j].Value }},
		slope("Reduced Cost", func(j int) float64 { return r.Variables[j].ReducedCost }),
		{heading: "Objective Coefficient", number: func(j int) float64 { return costs[j].Coefficient }},
		allowance("Allowable Increase", func(j int) float64 { return costs[j].Increase }),
		allowance("Allowable Decrease", func(j int) float64 { return costs[j].Decrease }),
	})
	s := table(sensitivityName, len(limits), []column{
		{heading: "Cell", text: func(i int) string { return m.Constraints[i].Place.Cell() }},
		{heading: "Name", text: func(i int) string { return m.Constraints[i].Name }},
		{heading: "Final Value", number: func(i int) float64 { return r.Constraints[i].Value }},
		slope("Shadow Price", func(i int) float64 { return r.Constraints[i].ShadowPrice }),
		{heading: "Constraint R.H. Side", number: func(i int) float64 { return m.Constraints[i].Limit }},
		allowance("Allowable Increase", func(i int) float64 { return limits[i].Increase }),
		allowance("Allowable Decrease", func(i int) float64 { return limits[i].Decrease }),
		slope("Shadow Price Below", func(i int) float64 { return limits[i].PriceBelow }),
	})
	for k, width := range variables.Widths {
		s.Widths[k] = max(s.Widths[k], width)
	}
	note := xlsx.Row{Span: len(s.Widths), Cells: []xlsx.Cell{xlsx.Text("A shadow price is the change in the optimum for each unit that the limit rises, "+
		"as far as the allowable increase. The price below holds as it falls, as far as the allowable decrease. "+
		"These are true ranges, so they may be wider than Excel's.", &xlsx.Style{Wrap: true, Colour: xlsx.Grey})}}
	s.Rows = inTurn(variables.Rows, slices.Values([]xlsx.Row{{}}), s.Rows, slices.Values([]xlsx.Row{{}, note}))
	s.Heading, s.Frozen = false, 0
	return s
}

func inTurn(parts ...iter.Seq[xlsx.Row]) iter.Seq[xlsx.Row] {
	return func(yield func(xlsx.Row) bool) {
		for _, part := range parts {
			for row := range part {
				if !yield(row) {
					return
				}
			}
		}
	}
}
