// Package global bounds a model that need not be convex, by spatial branch and bound. Every
// operation gets a variable, and is held between its envelopes over a box; the box is narrowed
// by intervals and by the linear program, and split where the envelopes are furthest out.
// See Tawarmalani and Sahinidis 2005, Belotti and others 2009, Vigerske and Gleixner 2018.
package global

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/model"
	"kaplan/solver/internal/reformulate"
)

// form is a model as linear rows and simple terms. Its first variables are the model's.
type form struct {
	decisions int
	box       box
	integer   []bool
	rows      []lp.Row
	terms     []term
	objective int
	// wholes are parts that are convex or concave, though their terms are not.
	wholes []whole
	// watchers lists the rows, and after them the terms, that each variable is in.
	watchers [][]int32
	curved   []int // the arguments of the terms
}

type termKind uint8

const (
	product termKind = iota
	function
	choice // args[1] where args[0] >= 0, else args[2]
	// These only repeat what rows and other terms say, for the sake of their narrower ranges.
	largest
	polynomial
	vanishing
)

// term says that a variable is the result of an operation on others.
type term struct {
	kind      termKind
	result    int
	args      []int
	curve     *curve     // of a function
	monomials []monomial // of a polynomial, by falling power
	quotient  *expr.Vanishing
}

type monomial struct{ coefficient, power float64 }

type whole struct {
	node  expr.Node
	value linear
	sign  float64 // 1 if it is convex
}

// linear is offset + Σ coefs[j]·variable j.
type linear struct {
	coefs  map[int]float64
	offset float64
}

func single(j int) linear { return linear{coefs: map[int]float64{j: 1}} }

func (l *linear) add(c float64, other linear) {
	if l.coefs == nil {
		l.coefs = map[int]float64{}
	}
	l.offset += c * other.offset
	for j, coef := range other.coefs {
		if l.coefs[j] += c * coef; l.coefs[j] == 0 {
			delete(l.coefs, j)
		}
	}
}

func (l linear) plus(c float64, other linear) (sum linear) {
	sum.add(1, l)
	sum.add(c, other)
	return sum
}

// between is the row lower <= l <= upper.
func (l linear) between(lower, upper float64) lp.Row {
	row := lp.Row{Index: slices.Sorted(maps.Keys(l.coefs)), Lower: lower - l.offset, Upper: upper - l.offset}
	for _, j := range row.Index {
		row.Value = append(row.Value, l.coefs[j])
	}
	return row
}

// factoriser builds a form from the expressions of a Space.
type factoriser struct {
	*form
	space    *expr.Space
	images   map[expr.Node]linear
	named    map[expr.Node]int
	products map[[2]int]int
	powers   map[powerOf]int
	bases    map[int]powerOf // of the variables that are powers
}

type powerOf struct {
	base  int
	power float64
}

// factorise gives nil if the model has a part that cannot be bounded, or is too large to hope for.
func factorise(r *reformulate.Reformulation) *form {
	space := r.Program.Space
	f := &factoriser{form: &form{decisions: len(r.Model.Variables)}, space: space, images: map[expr.Node]linear{}, named: map[expr.Node]int{},
		products: map[[2]int]int{}, powers: map[powerOf]int{}, bases: map[int]powerOf{}}
	for j, v := range r.Model.Variables {
		f.variable(v.Integer)
		f.box[j] = expr.Interval{Lo: space.Lower[j], Hi: space.Upper[j]}
	}
	conditions := slices.Clone(r.Program.Curves)
	for _, c := range r.Curves {
		conditions = append(conditions, expr.Condition{Node: c.Written, Equal: r.Model.Constraints[c.Constraint].Relation == model.Equal})
	}
	roots := []expr.Node{r.Objective}
	for _, c := range conditions {
		roots = append(roots, c.Node)
	}
	used := space.Graph().Reachable(roots)
	if !canBound(space.Graph(), used) {
		return nil
	}
	f.rows = slices.Clone(r.Program.Rows)
	for n := range used {
		if used[n] {
			f.images[expr.Node(n)] = f.translate(expr.Node(n))
		}
		if len(f.box) > mostVariables {
			return nil
		}
	}
	stated := map[expr.Condition]bool{}
	for _, c := range conditions {
		if !stated[c] {
			f.rows, stated[c] = append(f.rows, f.images[c.Node].between(map[bool]float64{false: math.Inf(-1)}[c.Equal], 0)), true
		}
	}
	f.objective = f.name(r.Objective)
	f.multiplyRows()
	f.index()
	return f.form
}

// canBound refuses a function that is known only by its values, and one that may be undefined in
// an outcome of an IF, where its domain binds nothing.
func canBound(g *expr.Graph, used []bool) bool {
	partial := make([]bool, len(used))
	for n := range used {
		if !used[n] {
			continue
		}
		o := g.Operation(expr.Node(n))
		switch o.Op {
		case expr.OpConst, expr.OpSum:
			if !expr.IsFinite(o.K) {
				return false
			}
		case expr.OpCall:
			if o.Function.Profile == nil {
				return false
			}
		case expr.OpIf:
			if partial[o.Args[1]] || partial[o.Args[2]] {
				return false
			}
		default:
		}
		c := curveOf(o)
		partial[n] = c != nil && (c.pole || c.domain != everything) || slices.ContainsFunc(o.Args, func(a expr.Node) bool { return partial[a] })
	}
	return true
}

func (f *form) variable(integer bool) int {
	f.box, f.integer = append(f.box, everything), append(f.integer, integer)
	return len(f.box) - 1
}

func (f *factoriser) name(n expr.Node) int {
	if _, done := f.named[n]; !done {
		f.named[n] = f.define(f.images[n])
	}
	return f.named[n]
}

// define gives a variable that equals l.
func (f *form) define(l linear) int {
	integer := l.offset == math.Trunc(l.offset)
	for j, c := range l.coefs {
		if len(l.coefs) == 1 && c == 1 && l.offset == 0 {
			return j
		}
		integer = integer && f.integer[j] && c == math.Trunc(c)
	}
	j := f.variable(integer)
	f.rows = append(f.rows, l.plus(-1, single(j)).between(0, 0))
	return j
}

func (f *form) result(t term, integer bool) int {
	t.result = f.variable(integer)
	f.terms = append(f.terms, t)
	return t.result
}

func (f *factoriser) translate(n expr.Node) linear {
	o := f.space.Graph().Operation(n)
	var image linear
	switch o.Op {
	case expr.OpConst:
		return linear{offset: o.K}
	case expr.OpVar:
		return single(int(o.K))
	case expr.OpSum:
		image.offset = o.K
		for k, a := range o.Args {
			image.add(o.Coefs[k], f.images[a])
		}
		image = f.gatherPolynomials(image)
	case expr.OpMul:
		j := f.multiply(f.name(o.Args[0]), f.name(o.Args[1]))
		if quotient := f.space.Vanishing(n); quotient != nil {
			f.terms = append(f.terms, term{kind: vanishing, result: j, args: []int{quotient.Variable}, quotient: quotient})
		}
		image = single(j)
	case expr.OpPow, expr.OpRoot:
		image = single(f.raise(f.name(o.Args[0]), o.K))
	case expr.OpQuad:
		for i, a := range o.Args {
			for k, b := range o.Args {
				if c := o.Coefs[i*len(o.Args)+k]; c != 0 && len(f.box) <= mostVariables {
					image.add(c, single(f.multiply(f.name(a), f.name(b))))
				}
			}
		}
	case expr.OpMax:
		image = f.images[o.Args[0]]
		for _, a := range o.Args[1:] {
			image = f.larger(image, f.images[a])
		}
	case expr.OpLogSumExp:
		for _, a := range o.Args {
			image.add(1, f.apply(exponential, f.name(a)))
		}
		image = f.apply(logarithm, f.define(image))
	case expr.OpFloor:
		image = single(f.variable(true))
		f.rows = append(f.rows, f.images[o.Args[0]].plus(-1, image).between(0, 1))
	case expr.OpIf:
		args := []int{f.name(o.Args[0]), f.name(o.Args[1]), f.name(o.Args[2])}
		image = single(f.result(term{kind: choice, args: args}, f.integer[args[1]] && f.integer[args[2]]))
	default:
		image = f.apply(curveOf(o), f.name(o.Args[0]))
	}
	if sign := f.space.JointCurvature(n); sign != 0 {
		f.wholes = append(f.wholes, whole{n, image, sign})
	}
	return image
}

func (f *form) apply(c *curve, arg int) linear {
	return single(f.result(term{kind: function, args: []int{arg}, curve: c}, false))
}

func (f *factoriser) raise(base int, p float64) int {
	key := powerOf{base, p}
	if _, done := f.powers[key]; !done {
		j := f.result(term{kind: function, args: []int{base}, curve: powerCurve(p)}, f.integer[base] && p > 0 && p == math.Trunc(p))
		f.powers[key], f.bases[j] = j, key
	}
	return f.powers[key]
}

func (f *factoriser) multiply(a, b int) int {
	if a == b {
		return f.raise(a, 2)
	}
	key := [2]int{min(a, b), max(a, b)}
	if j, done := f.products[key]; done {
		return j
	}
	j := f.result(term{kind: product, args: key[:]}, f.integer[a] && f.integer[b])
	f.products[key] = j
	for k, factor := range key {
		if of := f.bases[factor]; of.power == -1 { // a quotient times its divisor is its dividend
			f.terms = append(f.terms, term{kind: product, result: key[1-k], args: []int{j, of.base}})
		}
	}
	return j
}

// larger is a + max(b - a, 0).
func (f *factoriser) larger(a, b linear) linear {
	j := f.define(a.plus(1, f.apply(positivePart, f.define(b.plus(-1, a)))))
	f.terms = append(f.terms, term{kind: largest, result: j, args: []int{f.define(a), f.define(b)}})
	return single(j)
}

// gatherPolynomials gives the powers of each variable in a sum one variable, whose range is found as a whole.
func (f *factoriser) gatherPolynomials(sum linear) linear {
	groups := map[int][]int{}
	for _, j := range slices.Sorted(maps.Keys(sum.coefs)) {
		if of, isPower := f.bases[j]; isPower {
			groups[of.base] = append(groups[of.base], j)
		}
	}
	for _, base := range slices.Sorted(maps.Keys(groups)) {
		t, part := term{kind: polynomial, args: []int{base}}, linear{}
		for _, j := range append(groups[base], base) {
			if c := sum.coefs[j]; c != 0 {
				part.add(c, single(j))
				t.monomials = append(t.monomials, monomial{c, map[bool]float64{true: 1, false: f.bases[j].power}[j == base]})
			}
		}
		if len(t.monomials) > 1 {
			slices.SortFunc(t.monomials, func(a, b monomial) int { return cmp.Compare(b.power, a.power) })
			t.result = f.define(part)
			f.terms = append(f.terms, t)
			sum.add(-1, part)
			sum.add(1, single(t.result))
		}
	}
	return sum
}

// multiplyRows adds the products of linear rows and variables, where the form has nearly all their
// terms already (Sherali and Adams's reformulation-linearisation).
func (f *factoriser) multiplyRows() {
	partners := map[int][]int{}
	for _, t := range f.terms {
		if t.kind == product && f.products[[2]int(t.args)] == t.result {
			partners[t.args[0]], partners[t.args[1]] = append(partners[t.args[0]], t.args[1]), append(partners[t.args[1]], t.args[0])
		} else if t.kind == function && f.bases[t.result].power == 2 {
			partners[t.args[0]] = append(partners[t.args[0]], t.args[0])
		}
	}
	room := len(f.rows) + 2*len(f.terms)
	for _, row := range slices.Clone(f.rows) {
		shared := map[int]int{}
		for _, j := range row.Index {
			for _, partner := range partners[j] {
				shared[partner]++
			}
		}
		for _, v := range slices.Sorted(maps.Keys(shared)) {
			missing, isEquation := len(row.Index)-shared[v], row.Lower == row.Upper
			if shared[v] < 2 || missing > 0 && (!isEquation || 3*missing > len(row.Index)) || room <= 0 {
				continue
			}
			var plain, times linear
			for k, j := range row.Index {
				plain.add(row.Value[k], single(j))
				times.add(row.Value[k], single(f.multiply(v, j)))
			}
			before := len(f.rows)
			f.addMultiples(row, v, plain, times)
			room -= len(f.rows) - before
		}
	}
}

func (f *form) addMultiples(row lp.Row, v int, plain, times linear) {
	if row.Lower == row.Upper {
		f.rows = append(f.rows, times.plus(-row.Lower, single(v)).between(0, 0))
		return
	}
	for side, limit := range [2]float64{row.Lower, row.Upper} {
		for end, bound := range [2]float64{f.box[v].Lo, f.box[v].Hi} {
			if expr.IsFinite(limit) && expr.IsFinite(bound) {
				// (row - limit)(v - bound) has a known sign.
				both, signed := times.plus(-limit, single(v)).plus(-bound, plain), linear{}
				both.offset += limit * bound
				signed.add(float64((1-2*side)*(1-2*end)), both)
				f.rows = append(f.rows, signed.between(0, math.Inf(1)))
			}
		}
	}
}

func (f *form) index() {
	f.watchers = make([][]int32, len(f.box))
	for i, row := range f.rows {
		for _, j := range row.Index {
			f.watchers[j] = append(f.watchers[j], int32(i))
		}
	}
	for k, t := range f.terms {
		for _, j := range append([]int{t.result}, t.args...) {
			f.watchers[j] = append(f.watchers[j], int32(len(f.rows)+k))
		}
		if t.kind <= choice {
			f.curved = append(f.curved, t.args...)
		}
	}
	slices.Sort(f.curved)
	f.curved = slices.Compact(f.curved)
}
