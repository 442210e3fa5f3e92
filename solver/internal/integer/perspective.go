package integer

import (
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/solver/internal/cutting"
)

// Perspective cuts: Frangioni and Gentile 2006.

const (
	// leastOn is the value below which a binary counts as off.
	leastOn = 1e-6
	// leastDepthShare of the deepest cut's depth is asked of the others, which keeps the LP small.
	leastDepthShare = 0.2
)

// onOff is a binary variable at one of whose values, off, another variable must be zero.
type onOff struct {
	binary int
	off    float64
}

// findSwitches gives the binary that switches each variable off, where the rows with one integer variable show one.
func findSwitches(p lp.Problem, integer []bool) map[int]onOff {
	type implication struct {
		variable int
		onOff
	}
	left := map[implication]expr.Interval{} // what is left of a variable's range when the binary is off
	switches := map[int]onOff{}
	isInteger := func(j int) bool { return integer[j] }
	for _, row := range p.Rows {
		at := slices.IndexFunc(row.Index, isInteger)
		if at < 0 || slices.ContainsFunc(row.Index[at+1:], isInteger) || p.Lower[row.Index[at]] < 0 || p.Upper[row.Index[at]] > 1 {
			continue
		}
		for _, side := range [...]struct{ sign, limit float64 }{{1, row.Upper}, {-1, -row.Lower}} {
			by := onOff{binary: row.Index[at]}
			if side.sign*row.Value[at] > 0 {
				by.off = 1
			}
			if side.limit > side.sign*row.Value[at]*by.off {
				continue
			}
			for _, k := range heldToZero(p, row, side.sign, at) {
				j := row.Index[k]
				r, seen := left[implication{j, by}]
				if !seen {
					r = expr.Interval{Lo: p.Lower[j], Hi: p.Upper[j]}
				}
				if side.sign*row.Value[k] > 0 {
					r.Hi = min(r.Hi, 0)
				} else {
					r.Lo = max(r.Lo, 0)
				}
				if left[implication{j, by}] = r; r.Lo >= 0 && r.Hi <= 0 {
					switches[j] = by
				}
			}
		}
	}
	return switches
}

// heldToZero lists the terms of sign·row that cannot be positive if all but one, skipped, sum to at most zero.
func heldToZero(p lp.Problem, row lp.Row, sign float64, skipped int) []int {
	var all, negative []int
	for k, j := range row.Index {
		if a := sign * row.Value[k]; k != skipped && a != 0 {
			if all = append(all, k); a > 0 && p.Lower[j] < 0 || a < 0 && p.Upper[j] > 0 {
				negative = append(negative, k)
			}
		}
	}
	switch len(negative) {
	case 0:
		return all
	case 1:
		return negative
	}
	return nil
}

// switchedTerm is a term whose variable can be switched off, when its value is atZero.
type switchedTerm struct {
	term
	onOff
	atZero float64
}

// perspective is the term's tangent where the variable would be if the binary were fully on. It is raised to
// meet the term at zero as the binary goes off.
func (t *treeCurves) perspective(s switchedTerm, x []float64) (cut lp.Row, ok bool) {
	on, box := math.Abs(x[s.binary]-s.off), t.linear.Space
	if on < leastOn {
		return cut, false
	}
	t.trial[s.variable], t.trial[s.height] = min(max(x[s.variable]/on, box.Lower[s.variable]), box.Upper[s.variable]), 0
	if cut, ok = t.set.Tangent(s.function, t.trial); !ok {
		return cut, false
	}
	if rise := s.atZero + cut.Upper; rise > 0 {
		at, _ := slices.BinarySearch(cut.Index, s.binary)
		cut.Index, cut.Value = slices.Insert(cut.Index, at, s.binary), slices.Insert(cut.Value, at, rise*(2*s.off-1))
		cut.Upper -= rise * (1 - s.off)
	}
	return cut, true
}

// perspectiveCuts gives the deeper of those that cut x off, and marks the functions that have one.
func (t *treeCurves) perspectiveCuts(x []float64, served map[int]bool) (cuts []lp.Row) {
	deepest := 0.0
	depth := func(cut lp.Row) float64 { return cut.Activity(x) - cut.Upper }
	for k := range t.set.Len() {
		if s, found := t.switched[k]; found {
			if cut, ok := t.perspective(s, x); ok && cutting.CutsOff(&cut, x) {
				cuts, served[k], deepest = append(cuts, cut), true, max(deepest, depth(cut))
			}
		}
	}
	return slices.DeleteFunc(cuts, func(cut lp.Row) bool { return depth(cut) < leastDepthShare*deepest })
}
