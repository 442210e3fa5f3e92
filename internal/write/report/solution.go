package report

import (
	"math"

	"kaplan/internal/write/phrase"
	"kaplan/internal/write/xlsx"
	"kaplan/model"
	"kaplan/solver"
)

func solutionSheet(m *model.Model, r *solver.Result) xlsx.Sheet {
	columns := []column{
		{heading: "Name", text: func(i int) string { return m.Variables[i].Name }},
		{heading: "Value", number: func(i int) float64 { return r.Variables[i].Value }},
		{heading: "Lower", number: func(i int) float64 { return m.Variables[i].Lower }},
		{heading: "Upper", number: func(i int) float64 { return m.Variables[i].Upper }},
		{heading: "Reduced cost", number: func(i int) float64 { return r.Variables[i].ReducedCost }},
		{heading: "Interior", number: func(i int) float64 { return r.Variables[i].Interior }},
	}
	columns = append(columns, extraColumns(m, r, func(i int) model.Place { return m.Variables[i].Place })...)
	return table(solutionName, len(m.Variables), columns)
}

func constraintsSheet(m *model.Model, r *solver.Result) xlsx.Sheet {
	// A slack is small or large only beside the values that it is the difference of.
	scale := 0.0
	for _, c := range r.Constraints {
		if size := math.Abs(c.Value); size < largestPlain {
			scale = max(scale, size)
		}
	}
	columns := []column{
		{heading: "Name", text: func(i int) string { return m.Constraints[i].Name }},
		{heading: "Value", number: func(i int) float64 { return r.Constraints[i].Value }, scale: scale},
		{heading: "Relation", text: func(i int) string { return string(m.Constraints[i].Relation) }, align: xlsx.Centre},
		{heading: "Limit", number: func(i int) float64 { return m.Constraints[i].Limit }, scale: scale},
		{heading: "Slack", number: func(i int) float64 { return r.Constraints[i].Slack }, scale: scale},
		{heading: "Binding", text: func(i int) string { return binding(r, i) }, align: xlsx.Centre},
		{heading: "Shadow price", number: func(i int) float64 { return r.Constraints[i].ShadowPrice }},
		{heading: "Convexity", text: func(i int) string { return phrase.Verdict(r.Constraints[i].Convexity) }, align: xlsx.Indented},
	}
	columns = append(columns, extraColumns(m, r, func(i int) model.Place { return m.Constraints[i].Place })...)
	return table(constraintsName, len(m.Constraints), columns)
}

func binding(r *solver.Result, i int) string {
	if !phrase.HasPoint(r) {
		return ""
	}
	return phrase.YesNo(r.Constraints[i].Binding)
}

// extraColumns give a Solver workbook's addresses, and label an integer model's prices.
func extraColumns(m *model.Model, r *solver.Result, place func(int) model.Place) (columns []column) {
	if m.Source.Solver {
		columns = append(columns, column{heading: "Cell", text: func(i int) string { return place(i).Cell() }, align: xlsx.Indented})
	}
	if r.IntegersFixed {
		columns = append(columns, column{heading: "Priced with", text: func(int) string { return "integers fixed" }, align: xlsx.Centre})
	}
	return columns
}
