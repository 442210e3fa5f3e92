package global

import (
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/model"
	"kaplan/solver/internal/reformulate"
)

// propagator narrows a box by each row and term in turn, for as long as that gains.
type propagator struct {
	*form
	box     box
	queue   []int32
	waiting []bool
	empty   bool
	work    int
}

// propagate starts from the variables that changed, or from all if that is nil. It says whether anything is left.
func (p *propagator) propagate(b box, changed []int) bool {
	if p.waiting == nil {
		p.waiting = make([]bool, len(p.rows)+len(p.terms))
	}
	p.box, p.queue, p.empty = b, p.queue[:0], false
	clear(p.waiting)
	for j := 0; changed == nil && j < len(b); j++ {
		p.narrow(j, b[j])
		p.wake(j)
	}
	for _, j := range changed {
		p.empty = p.empty || isEmpty(b[j])
		p.wake(j)
	}
	for next := 0; next < len(p.queue) && next < sweeps*len(p.waiting) && !p.empty; next++ {
		k := int(p.queue[next])
		if p.waiting[k] = false; k < len(p.rows) {
			p.byRow(&p.rows[k])
		} else {
			p.byTerm(&p.terms[k-len(p.rows)])
		}
	}
	return !p.empty
}

func (p *propagator) wake(j int) {
	for _, k := range p.watchers[j] {
		if !p.waiting[k] {
			p.waiting[k], p.queue = true, append(p.queue, k)
		}
	}
}

func (p *propagator) narrow(j int, to span) {
	old := p.box[j]
	if p.integer[j] && !isEmpty(to) {
		to = span{Lo: math.Ceil(to.Lo - wholeness*max(1, math.Abs(to.Lo)*1e-3)), Hi: math.Floor(to.Hi + wholeness*max(1, math.Abs(to.Hi)*1e-3))}
	}
	next := old
	if to.Lo > old.Lo { // false of NaN
		next.Lo = to.Lo
	}
	if to.Hi < old.Hi {
		next.Hi = to.Hi
	}
	if next == old {
		return
	}
	if p.box[j] = next; isEmpty(next) {
		p.empty = true
		return
	}
	reach := width(old)
	if math.IsInf(reach, 0) {
		reach = 1 + min(math.Abs(next.Lo), math.Abs(next.Hi))
	}
	if next.Lo-old.Lo > worthWaking*reach || old.Hi-next.Hi > worthWaking*reach || old.Lo < 0 && next.Lo >= 0 || old.Hi > 0 && next.Hi <= 0 {
		p.wake(j)
	}
}

// extent is the least or the most of a sum, with its infinite terms counted apart.
type extent struct {
	sum, size float64
	infinite  int
}

func (e *extent) add(v float64) {
	if expr.IsFinite(v) {
		e.sum, e.size = e.sum+v, e.size+math.Abs(v)
	} else {
		e.infinite++
	}
}

// without gives the sum of the other terms, or NaN if that is infinite.
func (e *extent) without(v float64) float64 {
	switch finite := expr.IsFinite(v); {
	case finite && e.infinite == 0:
		return e.sum - v
	case !finite && e.infinite == 1:
		return e.sum
	}
	return math.NaN()
}

func (p *propagator) byRow(row *lp.Row) {
	var least, most extent
	ends := func(k int) (float64, float64) {
		c, u := row.Value[k], p.box[row.Index[k]]
		if c < 0 {
			return c * u.Hi, c * u.Lo
		}
		return times(c, u.Lo), times(c, u.Hi)
	}
	for k := range row.Index {
		low, high := ends(k)
		least.add(low)
		most.add(high)
	}
	p.work += 2 * len(row.Index)
	upper, lower := row.Upper+rowRounding*(least.size+math.Abs(row.Upper)), row.Lower-rowRounding*(most.size+math.Abs(row.Lower))
	if least.infinite == 0 && least.sum > upper || most.infinite == 0 && most.sum < lower {
		p.empty = true
		return
	}
	for k, j := range row.Index {
		low, high := ends(k)
		if c := row.Value[k]; c > 0 {
			p.narrow(j, span{Lo: (lower - most.without(high)) / c, Hi: (upper - least.without(low)) / c})
		} else if c < 0 {
			p.narrow(j, span{Lo: (upper - least.without(low)) / c, Hi: (lower - most.without(high)) / c})
		}
	}
}

func (p *propagator) byTerm(t *term) {
	b, x := p.box, t.args[0]
	p.work += 16
	switch t.kind {
	case product:
		y := t.args[1]
		p.narrow(t.result, productOf(b[x], b[y]))
		for _, pair := range [2][2]int{{x, y}, {y, x}} {
			if !p.empty {
				p.narrow(pair[0], factorOf(b[t.result], b[pair[1]], b[pair[0]]))
			}
		}
	case function:
		args, values := t.curve.narrow(b[x], b[t.result])
		p.narrow(x, args)
		p.narrow(t.result, values)
	case choice:
		p.byChoice(t)
	case largest:
		y := t.args[1]
		p.narrow(t.result, span{Lo: max(b[x].Lo, b[y].Lo), Hi: max(b[x].Hi, b[y].Hi)})
		p.narrow(x, span{Lo: math.Inf(-1), Hi: b[t.result].Hi})
		p.narrow(y, span{Lo: math.Inf(-1), Hi: b[t.result].Hi})
	case polynomial:
		p.narrow(t.result, polynomialRange(t.monomials, b[x]))
	case vanishing:
		p.narrow(t.result, t.quotient.Range(b[x]))
	}
}

// negative stands for the numbers below zero.
var negative = span{Lo: math.Inf(-1), Hi: -math.SmallestNonzeroFloat64}

func (p *propagator) byChoice(t *term) {
	b, test, yes, no := p.box, t.args[0], t.args[1], t.args[2]
	if isEmpty(meet(b[t.result], b[yes])) {
		p.narrow(test, p.below(test))
	} else if isEmpty(meet(b[t.result], b[no])) {
		p.narrow(test, nonNegative)
	}
	if b[test].Lo >= 0 {
		no = yes
	} else if b[test].Hi < 0 {
		yes = no
	}
	if p.narrow(t.result, hull(b[yes], b[no])); yes == no {
		p.narrow(yes, b[t.result])
	}
}

func (f *form) below(j int) span {
	if f.integer[j] {
		return span{Lo: math.Inf(-1), Hi: -1}
	}
	return negative
}

// Narrowed gives the model with the bounds that every point as good as upper obeys, or nil.
func Narrowed(r *reformulate.Reformulation, upper float64) *model.Model {
	f := factorise(r)
	if f == nil {
		return nil
	}
	f.box[f.objective].Hi = min(f.box[f.objective].Hi, upper+leastCut*math.Abs(upper))
	if p := (propagator{form: f}); !p.propagate(f.box, nil) {
		return nil
	}
	m := *r.Model
	m.Variables = slices.Clone(m.Variables)
	for j := range m.Variables {
		if v := &m.Variables[j]; math.IsInf(v.Upper-v.Lower, 0) {
			v.Lower, v.Upper = f.box[j].Lo, f.box[j].Hi
		}
	}
	return &m
}
