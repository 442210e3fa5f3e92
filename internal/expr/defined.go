package expr

import "math"

// UndefinedValue is a NaN with a code, which tells one kind of error from another.
func UndefinedValue(code uint8) float64 {
	return math.Float64frombits(math.Float64bits(math.NaN()) | uint64(code+1)<<8)
}

// Uncomputed is a Function's value where it cannot tell. Unlike an error, that rules no point out.
func Uncomputed() float64 { return UndefinedValue(uncomputed) }

const uncomputed = 200

// IsUncomputed says that v came from Uncomputed.
func IsUncomputed(v float64) bool {
	code, found := CodeOf(v)
	return found && code == uncomputed
}

// Undefined is the constant UndefinedValue.
func (g *Graph) Undefined(code uint8) Node { return g.Const(UndefinedValue(code)) }

// CodeOf gives the code of a value that came from UndefinedValue.
func CodeOf(v float64) (code uint8, found bool) {
	tag := uint8(math.Float64bits(v) >> 8)
	return tag - 1, math.IsNaN(v) && tag != 0
}

// IsPartial says that n's own operation has no value for some arguments.
func (g *Graph) IsPartial(n Node) bool { return g.nodes[n].isPartial() }

func (n *node) isPartial() bool {
	return n.op == OpLog || n.op == OpCall && n.fn.Rank == 0 || n.needsNonNegative() || n.op == OpPow && n.k < 0 || n.op == OpConst && !IsFinite(n.k)
}

// MayFail says that a Graph which keeps faults must keep n's.
func (g *Graph) MayFail(n Node) bool { return g.partial[n] }

// Despite is value, though with none where the otherwise idle node has none.
func (g *Graph) Despite(value, idle Node) Node {
	if !g.MayFail(idle) {
		return value
	}
	return g.Sum(0, []float64{1, 0}, []Node{value, idle})
}

// Faults finds where formulas have no value. It remembers its answers, since formulas share parts.
type Faults struct {
	graph  *Graph
	counts func(code uint8, coded bool) bool
	known  map[Node]Node
}

// Faults prepares to find the errors that count. One that is not coded arose in arithmetic.
func (g *Graph) Faults(counts func(code uint8, coded bool) bool) *Faults {
	return &Faults{g, counts, map[Node]Node{}}
}

// Of gives a formula that is 1 where n has such an error and 0 elsewhere. Overflow is left aside.
func (f *Faults) Of(n Node) Node {
	for stack := []Node{n}; len(stack) > 0; {
		top, waiting := stack[len(stack)-1], len(stack)
		if _, done := f.known[top]; !done {
			for _, a := range f.graph.nodes[top].args {
				if _, done := f.known[a]; !done {
					stack = append(stack, a)
				}
			}
			if len(stack) > waiting {
				continue
			}
			f.known[top] = f.derive(top)
		}
		stack = stack[:waiting-1]
	}
	return f.known[n]
}

func (f *Faults) derive(id Node) Node {
	g, n := f.graph, f.graph.nodes[id]
	no, yes := g.Const(0), g.Const(1)
	var own Node
	switch {
	case n.op == OpConst:
		if !IsFinite(n.k) && f.counts(CodeOf(n.k)) {
			return yes
		}
		return no
	case n.op == OpIf:
		return f.unless(f.known[n.args[0]], g.If(n.args[0], f.known[n.args[1]], f.known[n.args[2]]))
	case n.op == OpCall:
		return g.Call(&Function{Name: n.fn.Name, Value: func(x []float64) float64 {
			switch v := n.fn.Value(x); {
			case IsUncomputed(v):
				return v
			case !IsFinite(v) && f.counts(CodeOf(v)):
				return 1
			}
			return 0
		}}, n.args)
	case !f.counts(0, false):
		own = no
	case n.op == OpLog || n.needsNonNegative() && n.k < 0:
		own = g.If(g.Scale(-1, n.args[0]), yes, no)
	case n.needsNonNegative():
		own = g.If(n.args[0], no, yes)
	case n.op == OpPow && n.k < 0:
		own = g.If(g.Scale(-1, g.Abs(n.args[0])), yes, no)
	default:
		own = no
	}
	inherited := []Node{no}
	for _, a := range n.args {
		if f.known[a] != no {
			inherited = append(inherited, f.known[a])
		}
	}
	if len(inherited) == 2 {
		return f.unless(inherited[1], own)
	}
	return f.unless(g.Max(inherited...), own)
}

// unless is 1 where an earlier fault is, and otherwise later, which may have no value there.
func (f *Faults) unless(earlier, later Node) Node {
	g := f.graph
	if later == g.Const(0) {
		return earlier
	}
	return g.If(g.Sum(-0.5, nil, []Node{earlier}), g.Const(1), later)
}

// IsSmooth says that no operation under the roots has a kink or a jump.
func (g *Graph) IsSmooth(roots []Node) bool {
	for i, used := range g.Reachable(roots) {
		if op := g.nodes[i].op; used && (op == OpAbs || op == OpMax || op == OpIf || op == OpFloor || op == OpCall) {
			return false
		}
	}
	return true
}
