// Package exchange writes a linear or quadratic model as an MPS or an LP file, for another solver.
package exchange

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"kaplan/internal/expr"
	"kaplan/model"
)

// Problem is a model whose formulas are multiplied out.
type Problem struct {
	*model.Model
	objective polynomial
	rows      []polynomial
}

// polynomial is of degree two at most. Its terms are in the order of the variables.
type polynomial struct {
	constant float64
	linear   []term
	products []term // with first <= second
}

type term struct {
	first, second int
	coefficient   float64
}

// maxProducts bounds the work of multiplying out squares of long sums.
const maxProducts = 20_000_000

var errCurved = errors.New("is neither linear nor quadratic, as all in an MPS or LP file must be")

// Expand multiplies a model out. The error is model.Problems.
func Expand(m *model.Model) (*Problem, error) {
	p, x := &Problem{Model: m}, expander{graph: m.Graph.Clone()}
	fault := func(place model.Place, what string, err error) error {
		place.File = cmp.Or(place.File, m.Source.Path)
		return model.Problems{{Place: place, Cause: what + " " + err.Error()}}
	}
	var err error
	if p.objective, err = x.expand(m.Objective); err != nil {
		return nil, fault(m.ObjectivePlace, "the objective", err)
	}
	for _, c := range m.Constraints {
		row, err := x.expand(c.Formula)
		if err != nil {
			return nil, fault(c.Place, "the constraint "+strconv.Quote(c.Name), err)
		}
		p.rows = append(p.rows, row)
	}
	return p, nil
}

// limit is a constraint's, with its formula's constant moved over.
func (p *Problem) limit(i int) float64 { return p.Constraints[i].Limit - p.rows[i].constant }

type expander struct {
	graph *expr.Graph
	sums  map[[2]int]float64 // by the two factors, of which none is absent
	work  int
}

const absent = -1

func (x *expander) expand(n expr.Node) (p polynomial, err error) {
	offset, weights, parts := x.graph.Expand(n)
	x.sums = map[[2]int]float64{{absent, absent}: offset}
	for k, part := range parts {
		if err := x.add(weights[k], x.graph.Operation(part)); err != nil {
			return p, err
		}
	}
	for _, at := range slices.SortedFunc(maps.Keys(x.sums), func(a, b [2]int) int { return cmp.Or(a[0]-b[0], a[1]-b[1]) }) {
		switch v := x.sums[at]; {
		case math.IsNaN(v) || math.IsInf(v, 0):
			return p, errors.New("has a coefficient that is no number")
		case v == 0:
		case at[1] == absent:
			p.constant = v
		case at[0] == absent:
			p.linear = append(p.linear, term{at[1], absent, v})
		default:
			p.products = append(p.products, term{at[0], at[1], v})
		}
	}
	return p, nil
}

func (x *expander) add(weight float64, part expr.Operation) error {
	if part.Op == expr.OpVar {
		x.sums[[2]int{absent, int(part.K)}] += weight
		return nil
	}
	if part.Op != expr.OpMul && part.Op != expr.OpQuad && (part.Op != expr.OpPow || part.K != 2) {
		return errCurved
	}
	factors := make([][]term, len(part.Args))
	for i, arg := range part.Args {
		var linear bool
		if factors[i], linear = x.affine(arg); !linear {
			return errCurved
		}
	}
	if part.Op != expr.OpQuad {
		return x.multiply(weight, factors[0], factors[len(factors)-1])
	}
	for k, entry := range part.Coefs {
		if err := x.multiply(weight*entry, factors[k/len(factors)], factors[k%len(factors)]); err != nil {
			return err
		}
	}
	return nil
}

// affine gives a linear formula's terms, its constant as that of an absent variable.
func (x *expander) affine(n expr.Node) (terms []term, linear bool) {
	offset, weights, parts := x.graph.Expand(n)
	if offset != 0 {
		terms = append(terms, term{first: absent, coefficient: offset})
	}
	for k, part := range parts {
		j, isVariable := x.graph.Variable(part)
		if !isVariable {
			return nil, false
		}
		terms = append(terms, term{first: j, coefficient: weights[k]})
	}
	return terms, true
}

func (x *expander) multiply(weight float64, left, right []term) error {
	if weight == 0 {
		return nil
	}
	if x.work += len(left) * len(right); x.work > maxProducts {
		return fmt.Errorf("passes the limit of %d million products when multiplied out", maxProducts/1_000_000)
	}
	for _, a := range left {
		for _, b := range right {
			x.sums[[2]int{min(a.first, b.first), max(a.first, b.first)}] += weight * a.coefficient * b.coefficient
		}
	}
	return nil
}

// number has all the digits that it takes to read back the same.
func number(v float64) string { return strconv.FormatFloat(v+0, 'g', -1, 64) }
