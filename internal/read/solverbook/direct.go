package solverbook

import (
	"errors"
	"fmt"
	"math"

	"kaplan/internal/expr"
	"kaplan/internal/read/calc"
	"kaplan/internal/read/formula"
	"kaplan/model"
)

// mostUnread limits the cells that only the sheet can compute, times the decisions.
const mostUnread = 10_000_000

// byRecalculation is the last resort for a cell that cannot be compiled: a function of all the decisions
// that recalculates it. It gives the fault back if the sheet cannot compute the cell either.
func (b *builder) byRecalculation(at formula.Cell, fault error) (formula.Value, error) {
	problem, plain := model.Problem{}, b.plain
	if b.unread += len(b.decisions); b.unread > mostUnread || !errors.As(fault, &problem) {
		return formula.Value{}, fault
	}
	saved, all := make([]float64, len(b.decisions)), make([]expr.Node, len(b.decisions))
	for j, decision := range b.decisions {
		saved[j], all[j] = b.Stored(decision).Number, b.graph.Var(j)
	}
	trial := plain.at(saved)
	defer plain.idle.Put(trial)
	if _, err := trial.Cell(at); err != nil {
		if deeper := (model.Problem{}); errors.As(err, &deeper) && deeper.Place != problem.Place {
			return formula.Value{}, err
		}
		return formula.Value{}, fault
	}
	name := problem.Place.Cell()
	if index, found := b.Sheet(problem.Place.Sheet); found {
		name = fmt.Sprintf("%s, =%s,", name, calc.Shorten(b.FormulaText(formula.Cell{Sheet: index, Row: problem.Place.Row, Column: problem.Place.Column})))
	}
	const workOfCell = 100
	return formula.Variable(b.graph.Call(&expr.Function{Name: name, OfSheet: true, Cost: workOfCell * (1 + len(trial.Live())), Value: func(x []float64) float64 {
		own := plain.at(x)
		defer plain.idle.Put(own)
		v, err := own.Cell(at)
		if v = own.evaluator.Numeric(v); err != nil {
			return expr.Uncomputed()
		} else if v.Kind() != formula.KindNumber {
			return math.NaN()
		}
		return v.Number()
	}}, all)), nil
}
