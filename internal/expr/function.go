package expr

import (
	"math"
	"slices"
)

// Function is a numerical function that the graph does not take apart.
type Function struct {
	Name string
	// OfSheet says that it recalculates a cell of a workbook. Name is then the cell and the formula that could not be compiled.
	OfSheet bool
	// Value is NaN where the function is undefined. Goroutines may call it at once.
	Value func(x []float64) float64
	// Profile is what is known of a function of one argument, or nil.
	Profile *Profile
	// Rank, if not zero, says that the function picks the Rank-th smallest of its arguments.
	Rank int
	// Cost is about how many arguments of a sum could be added in the time of one call.
	Cost int
}

// OrderStatistic is the Function that picks the rank-th smallest of its arguments, from 1.
func OrderStatistic(name string, rank int) *Function {
	return &Function{Name: name, Rank: rank, Cost: 20 * rank, Value: func(x []float64) float64 {
		sorted := slices.Clone(x)
		if slices.Sort(sorted); math.IsNaN(sorted[0]) {
			return sorted[0]
		}
		return sorted[rank-1]
	}}
}

// Profile divides the domain of a continuous function into pieces on each of which it is
// monotone and bends one way.
type Profile struct {
	Domain Interval
	// Ends are the function's values, or limits, at the ends of its domain.
	Ends   [2]float64
	Pieces []Piece
	Slope  func(u float64) float64
}

// Piece is a part of a Profile that begins where the one before it ends.
type Piece struct {
	End            float64
	Rising, Convex bool
}

// Call is a function of arguments. A value of NaN among them is the function's to judge.
func (g *Graph) Call(fn *Function, args []Node) Node {
	return g.fold(node{op: OpCall, args: slices.Clone(args), fn: fn})
}

// At gives the value of a function with a profile, or its limit at an end of the domain.
func (f *Function) At(u float64) float64 {
	switch {
	case u <= f.Profile.Domain.Lo:
		return f.Profile.Ends[0]
	case u >= f.Profile.Domain.Hi:
		return f.Profile.Ends[1]
	}
	return f.Value([]float64{u})
}

// Range bounds the function over the part of its first argument's range that is in its domain.
func (f *Function) Range(u Interval) Interval {
	if f.Profile == nil {
		return everything
	}
	r := u.image(f.At)
	for _, piece := range f.Profile.Pieces {
		if u.Lo < piece.End && piece.End < u.Hi {
			v := f.At(piece.End)
			r = hull(min(r.Lo, v), max(r.Hi, v))
		}
	}
	return r.padded()
}

// shape is that of the function over u, as for an Operator. It is unknown if u leaves the domain.
func (f *Function) shape(u Interval) (curved curvature, slope float64) {
	if f.Profile == nil || u.Lo < f.Profile.Domain.Lo || u.Hi > f.Profile.Domain.Hi {
		return unknown, 0
	}
	curved, start, rises, falls := affine, f.Profile.Domain.Lo, false, false
	for _, piece := range f.Profile.Pieces {
		if start < u.Hi && u.Lo < piece.End {
			curved &= map[bool]curvature{true: convex, false: concave}[piece.Convex]
			rises, falls = rises || piece.Rising, falls || !piece.Rising
		}
		start = piece.End
	}
	if curved == affine { // a single point
		curved = unknown
	}
	return curved, map[[2]bool]float64{{true, false}: 1, {false, true}: -1}[[2]bool{rises, falls}]
}

// partials fills in the derivatives at x, by differences unless the profile has them.
func (f *Function) partials(out, x []float64) {
	if f.Profile != nil {
		out[0] = f.Profile.Slope(x[0])
		return
	}
	moved := slices.Clone(x)
	for k := range x {
		out[k] = difference(x[k], firstStep, func(u float64) float64 {
			moved[k] = u
			return f.Value(moved)
		})
		moved[k] = x[k]
	}
}

// second gives a second derivative at x, or 0 where differences find none.
func (f *Function) second(x []float64, j, k int) float64 {
	moved := slices.Clone(x)
	result := difference(x[j], secondStep, func(u float64) float64 {
		if f.Profile != nil {
			return f.Profile.Slope(u)
		}
		moved[j] = u
		centre := moved[k]
		defer func() { moved[k] = centre }()
		return difference(centre, secondStep, func(v float64) float64 {
			moved[k] = v
			return f.Value(moved)
		})
	})
	if !IsFinite(result) {
		return 0
	}
	return result
}

// difference is the central difference of f at u, or a one-sided one at the edge of its domain.
func difference(u, share float64, f func(float64) float64) float64 {
	step := share * math.Abs(u)
	if step == 0 {
		step = share
	}
	above, below := f(u+step), f(u-step)
	switch {
	case !IsFinite(above):
		return (f(u) - below) / step
	case !IsFinite(below):
		return (above - f(u)) / step
	}
	return (above - below) / (2 * step)
}

// HasOpaque says whether some Function has no profile.
func (g *Graph) HasOpaque() bool {
	return slices.ContainsFunc(g.nodes, func(n node) bool { return n.fn != nil && n.fn.Profile == nil })
}

// Repeats counts the arguments that equal an earlier one. An all-different condition holds it at 0.
var Repeats = &Function{Name: "all different", Value: func(x []float64) float64 {
	return float64(len(x) - len(slices.Compact(slices.Sorted(slices.Values(x)))))
}}

// Members lists the variables whose repeats n counts; nil for any other node.
func (g *Graph) Members(n Node) (variables []int) {
	for k := 0; g.nodes[n].fn == Repeats && k < len(g.nodes[n].args); k++ {
		j, _ := g.Variable(g.nodes[n].args[k])
		variables = append(variables, j)
	}
	return variables
}

// Permutations lists the groups of variables that are the arguments of Repeats.
func (g *Graph) Permutations() (groups [][]int) {
	for i := range g.nodes {
		if members := g.Members(Node(i)); members != nil {
			groups = append(groups, members)
		}
	}
	return groups
}
