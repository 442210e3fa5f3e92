package exchange

import (
	"math"
	"slices"
	"strings"

	"kaplan/internal/read/exchange"
	"kaplan/model"
)

// LP gives the problem in CPLEX's LP format, and what the user should know of it.
func (p *Problem) LP() (text string, notes []string) {
	w := lpWriter{names: p.nameParts(lpName)}
	if title := strings.Join(strings.Fields(p.Title), " "); title != "" && len(title) < lineLength {
		w.heading(`\ ` + title)
	}
	w.heading(map[model.Sense]string{model.Maximise: "Maximize", model.Minimise: "Minimize"}[p.Sense])
	// Listing every variable here declares them all, in their order.
	objective := p.objective
	objective.linear = make([]term, len(p.Variables))
	for j := range objective.linear {
		objective.linear[j].first = j
	}
	for _, t := range p.objective.linear {
		objective.linear[t.first] = t
	}
	if objective.constant != 0 {
		objective.linear = append(objective.linear, term{len(w.columns), absent, objective.constant})
		w.columns = append(w.columns, exchange.One)
	}
	w.polynomial(w.goal, objective, 2)
	w.heading("Subject To")
	for i, c := range p.Constraints {
		w.polynomial(w.rowNames[i], p.rows[i], 1)
		w.add(string(c.Relation) + " " + number(p.limit(i)))
	}
	w.heading("Bounds")
	for j, v := range p.Variables {
		w.bound(w.columns[j], v)
	}
	if objective.constant != 0 {
		w.bound(exchange.One, model.Variable{Lower: 1, Upper: 1})
	}
	if slices.ContainsFunc(p.Variables, func(v model.Variable) bool { return v.Integer }) {
		w.heading("Generals")
	}
	for j, v := range p.Variables {
		if v.Integer {
			w.add(w.columns[j])
		}
	}
	w.heading("End")
	return w.out.String(), w.notes()
}

// lineLength is well within the 255 characters that every reader takes.
const lineLength = 120

type lpWriter struct {
	*names
	out    strings.Builder
	filled int // characters in the line so far
}

func (w *lpWriter) endLine() {
	if w.filled > 0 {
		w.out.WriteByte('\n')
	}
	w.filled = 0
}

func (w *lpWriter) heading(text string) {
	w.endLine()
	w.out.WriteString(text + "\n")
}

func (w *lpWriter) add(piece string) {
	if w.filled+len(piece) > lineLength {
		w.endLine()
	}
	w.out.WriteString(" " + piece)
	w.filled += len(piece) + 1
}

func signed(v float64) string {
	if v < 0 {
		return "- " + number(-v)
	}
	return "+ " + number(v)
}

// polynomial leaves out the constant. The format wants an objective's products doubled and then halved.
func (w *lpWriter) polynomial(name string, p polynomial, divisor float64) {
	w.endLine()
	if w.add(name + ":"); len(p.linear)+len(p.products) == 0 {
		w.add("0 " + w.columns[0])
	}
	for _, t := range p.linear {
		w.add(signed(t.coefficient) + " " + w.columns[t.first])
	}
	if len(p.products) == 0 {
		return
	}
	w.add("+ [")
	for _, t := range p.products {
		factor := " * " + w.columns[t.second]
		if t.first == t.second {
			factor = "^2"
		}
		w.add(signed(divisor*t.coefficient) + " " + w.columns[t.first] + factor)
	}
	if divisor == 1 {
		w.add("]")
	} else {
		w.add("] / " + number(divisor))
	}
}

func (w *lpWriter) bound(name string, v model.Variable) {
	w.endLine()
	switch noLower, noUpper := math.IsInf(v.Lower, -1), math.IsInf(v.Upper, 1); {
	case v.Lower == v.Upper:
		w.add(name + " = " + number(v.Lower))
	case noLower && noUpper:
		w.add(name + " free")
	case noLower:
		w.add("-inf <= " + name + " <= " + number(v.Upper))
	case !noUpper:
		w.add(number(v.Lower) + " <= " + name + " <= " + number(v.Upper))
	case v.Lower != 0:
		w.add(name + " >= " + number(v.Lower))
	}
}
