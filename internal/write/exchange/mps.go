package exchange

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"kaplan/internal/read/exchange"
	"kaplan/model"
)

// MPS gives the problem in the free layout, and what the user should know of it.
func (p *Problem) MPS() (text string, notes []string) {
	w := mpsWriter{Problem: p, names: p.nameParts(mpsName), sign: 1}
	if notes = w.notes(); p.Sense == model.Maximise {
		w.sign = -1
		w.out.WriteString(exchange.Negated + "\n")
		notes = append(notes, "Not every solver reads a maximum from an MPS file, so the objective is negated and minimised. Another solver will give the optimum with the opposite sign.")
	}
	title := mpsName(p.Title)
	if len(title) > longestName {
		title = ""
	}
	fmt.Fprintf(&w.out, "NAME %s FREE\nROWS\n", cmp.Or(title, "model")) // the last word is for CBC
	w.line("N", w.goal)
	for i, c := range p.Constraints {
		w.line(map[model.Relation]string{model.AtMost: "L", model.AtLeast: "G", model.Equal: "E"}[c.Relation], w.rowNames[i])
	}
	w.writeColumns()
	w.writeLimits()
	w.writeBounds()
	w.writeMatrices()
	return w.out.String() + "ENDATA\n", notes
}

type mpsWriter struct {
	*Problem
	*names
	out  strings.Builder
	sign float64 // of the objective
}

func (w *mpsWriter) line(fields ...string) { w.out.WriteString(" " + strings.Join(fields, " ") + "\n") }

func (w *mpsWriter) writeColumns() {
	type entry struct {
		row   string
		value float64
	}
	entries := make([][]entry, len(w.Variables))
	for _, t := range w.objective.linear {
		entries[t.first] = append(entries[t.first], entry{w.goal, w.sign * t.coefficient})
	}
	for i, row := range w.rows {
		for _, t := range row.linear {
			entries[t.first] = append(entries[t.first], entry{w.rowNames[i], t.coefficient})
		}
	}
	w.out.WriteString("COLUMNS\n")
	for j, v := range w.Variables {
		if v.Integer && (j == 0 || !w.Variables[j-1].Integer) {
			w.line("MARKER", "'MARKER'", "'INTORG'")
		}
		if entries[j] == nil {
			entries[j] = []entry{{w.goal, 0}}
		}
		for _, e := range entries[j] {
			w.line(w.columns[j], e.row, number(e.value))
		}
		if v.Integer && (j == len(w.Variables)-1 || !w.Variables[j+1].Integer) {
			w.line("MARKER", "'MARKER'", "'INTEND'")
		}
	}
}

func (w *mpsWriter) writeLimits() {
	w.out.WriteString("RHS\n")
	if constant := w.objective.constant; constant != 0 {
		w.line("RHS", w.goal, number(-w.sign*constant))
	}
	for i, name := range w.rowNames {
		if w.limit(i) != 0 {
			w.line("RHS", name, number(w.limit(i)))
		}
	}
}

// writeBounds leaves nothing to the defaults on which solvers differ: those of an integer, and
// the lower bound under a negative upper one.
func (w *mpsWriter) writeBounds() {
	w.out.WriteString("BOUNDS\n")
	for j, v := range w.Variables {
		name, noLower, noUpper := w.columns[j], math.IsInf(v.Lower, -1), math.IsInf(v.Upper, 1)
		switch {
		case v.Lower == v.Upper:
			w.line("FX", "BOUND", name, number(v.Lower))
			continue
		case noLower && noUpper:
			w.line("FR", "BOUND", name)
			continue
		case noLower:
			w.line("MI", "BOUND", name)
		case v.Lower != 0 || v.Upper < 0:
			w.line("LO", "BOUND", name, number(v.Lower))
		}
		if !noUpper {
			w.line("UP", "BOUND", name, number(v.Upper))
		} else if v.Integer {
			w.line("PL", "BOUND", name)
		}
	}
}

// writeMatrices writes a triangle of Q for the objective's x'Qx/2, and all of Q for a constraint's x'Qx.
func (w *mpsWriter) writeMatrices() {
	if len(w.objective.products) > 0 {
		w.out.WriteString("QUADOBJ\n")
	}
	for _, t := range w.objective.products {
		if t.first == t.second {
			t.coefficient *= 2
		}
		w.line(w.columns[t.first], w.columns[t.second], number(w.sign*t.coefficient))
	}
	for i, row := range w.rows {
		if len(row.products) > 0 {
			w.out.WriteString("QCMATRIX " + w.rowNames[i] + "\n")
		}
		for _, t := range row.products {
			if t.first != t.second {
				t.coefficient /= 2
				w.line(w.columns[t.second], w.columns[t.first], number(t.coefficient))
			}
			w.line(w.columns[t.first], w.columns[t.second], number(t.coefficient))
		}
	}
}
