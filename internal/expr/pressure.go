package expr

// Pressure says which way the conditions would have a node move.
type Pressure uint8

// The pressures. A node may be under both, or under none if no condition holds it.
const (
	Down Pressure = 1
	Up   Pressure = 2
)

func (p Pressure) through(slope float64) Pressure {
	switch {
	case p == 0 || slope > 0:
		return p
	case slope < 0:
		return p&Down<<1 | p&Up>>1
	}
	return Down | Up
}

// Pressures gives the pressure on each node, given the Ranges of all.
func (g *Graph) Pressures(conditions []Condition, ranges []Interval) []Pressure {
	pressures, _ := g.pressures(conditions, func(n Node) Interval { return ranges[n] })
	return pressures
}

// pressures also marks the nodes that stand inside a curved function. It stops at an IF.
func (g *Graph) pressures(conditions []Condition, rangeOf func(Node) Interval) (pressures []Pressure, nested []bool) {
	pressures, nested = make([]Pressure, len(g.nodes)), make([]bool, len(g.nodes))
	for _, c := range conditions {
		if pressures[c.Node] |= Down; c.Equal {
			pressures[c.Node] |= Up
		}
	}
	for id := len(pressures) - 1; id >= 0; id-- {
		n := &g.nodes[id]
		if pressures[id] == 0 || n.op == OpIf {
			continue
		}
		for k, a := range n.args {
			pressures[a] |= pressures[id].through(n.slopeSign(k, rangeOf))
			nested[a] = nested[a] || nested[id] || n.op != OpSum && n.op != OpMax
		}
	}
	return pressures, nested
}

func (n *node) slopeSign(arg int, rangeOf func(Node) Interval) float64 {
	switch n.op {
	case OpSum:
		return n.coefs[arg]
	case OpMul:
		return sign(rangeOf(n.args[1-arg]))
	case OpMax, OpLogSumExp, OpRoot, OpOddRoot:
		return 1
	case OpCall:
		if n.fn.Rank > 0 {
			return 1
		}
		_, slope := n.fn.shape(rangeOf(n.args[arg]))
		return slope
	case OpQuad, OpFloor:
		return 0
	}
	_, slope := shape(n.op, n.k, rangeOf(n.args[0]))
	return slope
}
