package report

import (
	"math"

	"kaplan/internal/sweep"
	"kaplan/internal/write/phrase"
	"kaplan/internal/write/xlsx"
	"kaplan/model"
	"kaplan/solver"
)

func sweepSheet(swept *sweep.Result) xlsx.Sheet {
	const valueColumn, objectiveColumn = 1, 3
	points := swept.Points
	ofResult := func(part func(*solver.Result) float64) func(int) float64 {
		return func(i int) float64 {
			if points[i].Err != nil {
				return math.NaN()
			}
			return part(points[i].Result)
		}
	}
	s := table(sweepName, len(points), []column{
		{heading: swept.Parameter, number: func(i int) float64 { return points[i].Value }, format: "General"},
		{heading: "Status", text: func(i int) string { return points[i].Status() }, align: xlsx.Centre},
		{heading: "Objective", number: func(i int) float64 { return points[i].Objective() }},
		{heading: "Lower bound", number: ofResult(func(r *solver.Result) float64 { return r.LowerBound })},
		{heading: "Upper bound", number: ofResult(func(r *solver.Result) float64 { return r.UpperBound })},
		{heading: "Gap", number: ofResult(func(r *solver.Result) float64 { return r.Gap }), format: gapFormat},
		{heading: "Message", text: func(i int) string { return points[i].Message() }, align: xlsx.Indented},
	})
	values, objectives := emptyExtent(), emptyExtent()
	for _, p := range points {
		values.include(p.Value)
		objectives.include(p.Objective())
	}
	s.Charts = []xlsx.Chart{{
		Title: "The objective as " + swept.Parameter + " changes", XTitle: swept.Parameter, YTitle: "Objective",
		XColumn: valueColumn, Series: []xlsx.Series{{Column: objectiveColumn, Colour: blue}}, LastRow: max(2, len(points)+1),
		X: spanning(values.low, values.high), Y: spanning(objectives.low, objectives.high),
		Markers: len(points) <= markedPoints, Row: 2, Column: len(s.Widths) + 2,
	}}
	return s
}

// sweepValuesSheet has a row for each variable and a column for each point.
func sweepValuesSheet(m *model.Model, swept *sweep.Result) xlsx.Sheet {
	columns := []column{{heading: "Name", text: func(i int) string { return m.Variables[i].Name }}}
	for _, p := range swept.Points {
		solved := phrase.Known(p.Objective()) && len(p.Result.Variables) == len(m.Variables)
		columns = append(columns, column{heading: swept.Parameter + " = " + phrase.Number(p.Value), number: func(i int) float64 {
			if !solved {
				return math.NaN()
			}
			return p.Result.Variables[i].Value
		}})
	}
	return table(sweepValuesName, len(m.Variables), columns)
}
