package workspace

import (
	"strings"

	"kaplan/internal/write/phrase"
	"kaplan/model"
	"kaplan/solver"
	"kaplan/ui/internal/tabular"
)

// Message is a sentence for the user, with the tone to show it in.
type Message struct {
	Text string
	Tone tabular.Tone
}

// Explain puts an error about the open model into sentences, which need not name its file.
func Explain(err error) string {
	var sentences []string
	for _, p := range problemsOf(err) {
		p.Place.File = ""
		sentences = append(sentences, phrase.Sentence(p.Error()))
	}
	return strings.Join(sentences, "\n")
}

// firstOf gives the first of some faults, and how many more there are.
func firstOf(fault string, count int) string {
	if count == 1 {
		return phrase.Sentence(fault)
	}
	return phrase.Sentence(fault) + " And " + phrase.Number(float64(count-1)) + " more."
}

func column(heading string, cell func(row int) tabular.Cell) tabular.Column {
	return tabular.Column{Heading: heading, Cell: cell}
}

func words(heading string, text func(row int) string) tabular.Column {
	return column(heading, func(row int) tabular.Cell { return tabular.Text(text(row)) })
}

func numbers(heading string, value func(row int) float64) tabular.Column {
	return column(heading, func(row int) tabular.Cell { return tabular.Number(value(row)) })
}

func variableNames(m *model.Model) tabular.Column {
	return words("Variable", func(i int) string { return m.Variables[i].Name })
}

func variableCells(m *model.Model) tabular.Column {
	return words("Cell", func(i int) string { return m.Variables[i].Place.Cell() })
}

func lowerBounds(m *model.Model) tabular.Column {
	return column("Lower", func(i int) tabular.Cell { return tabular.Bound(m.Variables[i].Lower) })
}

func upperBounds(m *model.Model) tabular.Column {
	return column("Upper", func(i int) tabular.Cell { return tabular.Bound(m.Variables[i].Upper) })
}

func integers(m *model.Model) tabular.Column {
	return words("Integer", func(i int) string {
		switch v := m.Variables[i]; {
		case v.Integer && v.Lower == 0 && v.Upper == 1:
			return "binary"
		case v.Integer:
			return "yes"
		}
		return ""
	})
}

func constraintNames(m *model.Model) tabular.Column {
	return words("Constraint", func(i int) string { return m.Constraints[i].Name })
}

func relations(m *model.Model) tabular.Column {
	return words("Relation", func(i int) string { return string(m.Constraints[i].Relation) })
}

func limits(m *model.Model) tabular.Column {
	return numbers("Limit", func(i int) float64 { return m.Constraints[i].Limit })
}

// verdictOf gives a verdict with its reason and what follows from it.
func verdictOf(c solver.Convexity) Message {
	text := phrase.Sentence(phrase.Verdict(c))
	if c.Reason != "" && c.Verdict != solver.Linear {
		text += " " + phrase.Sentence(c.Reason)
	}
	if c.Verdict == solver.NotConvex || c.Verdict == solver.Unknown {
		return Message{text + " A proof that an answer is the best then needs a search, which may not finish.", tabular.Doubtful}
	}
	return Message{text, tabular.Good}
}

func statusTone(status solver.Status) tabular.Tone {
	switch status {
	case solver.Optimal:
		return tabular.Good
	case solver.Limit, solver.Local:
		return tabular.Doubtful
	}
	return tabular.Bad
}

func statusCell(status solver.Status) tabular.Cell {
	text := string(status)
	switch status {
	case solver.Limit:
		text = "stopped early"
	case solver.Local:
		text = "best found"
	}
	return tabular.Text(text).In(statusTone(status))
}

func variablePlaces(m *model.Model) func(int) model.Place {
	return func(j int) model.Place { return m.Variables[j].Place }
}

func constraintPlaces(m *model.Model) func(int) model.Place {
	return func(i int) model.Place { return m.Constraints[i].Place }
}
