package report

import (
	"fmt"
	"math"
	"slices"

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
	var columns []column
	for k, axis := range swept.Axes {
		columns = append(columns, column{heading: axis.Parameter, number: func(i int) float64 { return points[i].Values[k] }, format: "General"})
	}
	columns = append(columns, []column{
		{heading: "Status", text: func(i int) string { return points[i].Status() }, align: xlsx.Centre},
		{heading: "Objective", number: func(i int) float64 { return points[i].Objective() }},
		{heading: "Lower bound", number: ofResult(func(r *solver.Result) float64 { return r.LowerBound })},
		{heading: "Upper bound", number: ofResult(func(r *solver.Result) float64 { return r.UpperBound })},
		{heading: "Gap", number: ofResult(func(r *solver.Result) float64 { return r.Gap }), format: gapFormat},
		{heading: "Message", text: func(i int) string { return points[i].Message() }, align: xlsx.Indented},
	}...)
	shownColumn, subject := objectiveColumn, "The objective"
	if swept.Follow != "" {
		columns = append(columns, column{heading: swept.Follow, number: func(i int) float64 { return points[i].Shown }})
		shownColumn, subject = len(columns), swept.Follow
	}
	s := table(sweepName, len(points), columns)
	values, shown, known := emptyExtent(), emptyExtent(), 0
	for _, p := range points {
		if values.include(p.Values[0]); phrase.Known(p.Shown) {
			shown.include(p.Shown)
			known++
		}
	}
	if parameter := swept.Axes[0].Parameter; known > 1 && !swept.IsTwoWay() {
		s.Charts = []xlsx.Chart{{
			Title: subject + " as " + parameter + " changes", XTitle: parameter, YTitle: swept.Subject(),
			XColumn: valueColumn, Series: []xlsx.Series{{Column: shownColumn, Colour: blue}}, LastRow: len(points) + 1,
			X: spanning(values.low, values.high), Y: spanning(shown.low, shown.high),
			Markers: len(points) <= markedPoints, Row: 2, Column: len(s.Widths) + 2,
		}}
	}
	return s
}

// heatSheet has a row for each value of the first parameter, and is darker where the figure is higher.
func heatSheet(swept *sweep.Result) xlsx.Sheet {
	const shades = 16
	down, across, heat := swept.Axes[0], swept.Axes[1], swept.Heat()
	look := chooseLook(len(swept.Points), func(i int) float64 { return swept.Points[i].Shown }, 0)
	corner := down.Parameter + " ↓   " + across.Parameter + " →"
	heading := xlsx.Row{Cells: []xlsx.Cell{xlsx.Text(corner, xlsx.Heading(xlsx.Right))}}
	for _, v := range across.Values {
		heading.Cells = append(heading.Cells, xlsx.Number(v, xlsx.Heading(xlsx.Right)))
	}
	rows := []xlsx.Row{heading}
	for i, v := range down.Values {
		cells := []xlsx.Cell{xlsx.Number(v, xlsx.Heading(xlsx.Right))}
		for k := range across.Values {
			p := swept.At(i, k)
			cell := xlsx.Text(p.Status(), &xlsx.Style{Align: xlsx.Right, Colour: xlsx.Grey})
			if depth := math.Round(shades*heat(p.Shown)) / shades; phrase.Known(p.Shown) {
				fill := fmt.Sprintf("%02X%02X%02X", 245-int(155*depth), 249-int(94*depth), 254-int(41*depth))
				cell = xlsx.Number(p.Shown, &xlsx.Style{Format: look.format, Fill: fill, Italic: p.Status() != string(solver.Optimal)})
			}
			cells = append(cells, cell)
		}
		rows = append(rows, xlsx.Row{Cells: cells})
	}
	note := xlsx.Text(swept.Subject()+" at each pair of values. Darker is higher; a figure in italics is not proved optimal.", &xlsx.Style{Colour: xlsx.Grey})
	return xlsx.Sheet{Name: sweepTableName, Rows: slices.Values(append(rows, xlsx.Row{}, xlsx.Row{Cells: []xlsx.Cell{note}})), Heading: true, Frozen: 1, NoGrid: true, Landscape: true,
		Widths: append([]float64{xlsx.Fit(0, corner)}, slices.Repeat([]float64{xlsx.Fit(0, look.widest)}, len(across.Values))...)}
}

// sweepValuesSheet has a row for each variable and a column for each point.
func sweepValuesSheet(m *model.Model, swept *sweep.Result) xlsx.Sheet {
	columns := []column{{heading: "Name", text: func(i int) string { return m.Variables[i].Name }}}
	for _, p := range swept.Points {
		solved := phrase.Known(p.Objective()) && len(p.Result.Variables) == len(m.Variables)
		columns = append(columns, column{heading: swept.Label(p), number: func(i int) float64 {
			if !solved {
				return math.NaN()
			}
			return p.Result.Variables[i].Value
		}})
	}
	return table(sweepValuesName, len(m.Variables), columns)
}
