package expr

import "math"

// SuggestSizes works out how large variables must be to matter in the roots, from the
// constants beside them and from the sizes known so far (0 where unknown). It calls
// suggest once for each place where a variable stands.
func (s *Space) SuggestSizes(roots []Node, known []float64, suggest func(variable int, size float64)) {
	nodes := s.graph.nodes
	used, size := s.graph.Reachable(roots), make([]float64, len(nodes))
	copy(size, known)
	for i := len(known); i < len(nodes); i++ {
		if used[i] {
			size[i] = nodes[i].sizeFrom(size)
		}
	}
	for i := len(nodes) - 1; i >= len(known); i-- {
		if !used[i] {
			continue
		}
		n := &nodes[i]
		shares := s.graph.flatShares(n)
		for k, a := range n.args {
			wanted := n.argumentSize(k, size[i], size)
			if shares > 0 {
				wanted = size[i] / shares
			}
			switch {
			case !(wanted > 0) || math.IsInf(wanted, 0):
			case int(a) < len(known):
				suggest(int(a), wanted)
			case size[a] == 0 || n.isScaleFree():
				size[a] = wanted
			}
		}
	}
}

// flatShares adds up the coefficients of a sum of nearly flat powers, and is 0 for anything
// else. Such terms must share the sum's size: given all of it, a base would be 2^100 times off.
func (g *Graph) flatShares(n *node) float64 {
	total := 0.0
	for k, a := range n.args {
		if term := &g.nodes[a]; n.op != OpSum || term.op != OpPow || math.Abs(term.k) >= 0.25 {
			return 0
		}
		total += math.Abs(n.coefs[k])
	}
	return total
}

// isScaleFree holds for the functions whose argument has no unit.
func (n *node) isScaleFree() bool {
	switch n.op {
	case OpExp, OpLogSumExp, OpSin, OpCos, OpAtan, OpNormalCDF, OpLogNormalCDF:
		return true
	}
	return false
}

func (n *node) sizeFrom(size []float64) float64 {
	largest := 0.0
	switch {
	case n.op == OpConst || n.op == OpSum:
		for k, a := range n.args {
			largest = max(largest, math.Abs(n.coefs[k])*size[a])
		}
		return max(largest, math.Abs(n.k))
	case n.op == OpMul:
		return size[n.args[0]] * size[n.args[1]]
	case n.op == OpQuad:
		for k, a := range n.args {
			largest = max(largest, math.Abs(n.coefs[k*len(n.args)+k])*size[a]*size[a])
		}
		return largest
	case n.op == OpLog || n.isScaleFree():
		return 1
	}
	for _, a := range n.args {
		largest = max(largest, size[a])
	}
	if (n.op == OpPow || n.op == OpRoot) && largest > 0 {
		return power(largest, n.k)
	}
	return largest
}

func (n *node) argumentSize(k int, own float64, size []float64) float64 {
	switch {
	case n.isScaleFree():
		return 1
	case n.op == OpSum:
		return own / math.Abs(n.coefs[k])
	case n.op == OpMul && size[n.args[1-k]] > 0:
		return own / size[n.args[1-k]]
	case n.op == OpMul:
		return math.Sqrt(own)
	case n.op == OpQuad:
		return math.Sqrt(own / math.Abs(n.coefs[k*len(n.args)+k]))
	case n.op == OpPow || n.op == OpRoot:
		return power(own, 1/n.k)
	case n.op == OpAbs || n.op == OpMax:
		return own
	}
	return 0
}
