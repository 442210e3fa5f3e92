package expr

// Import copies the roots of g into s, in normal form.
func (s *Space) Import(g *Graph, roots []Node) []Node {
	return s.translate(g, roots, nil).of(roots)
}

// translation maps the nodes of one graph to their normal forms in a Space.
type translation struct {
	space  *Space
	source *Graph
	image  []Node
	// body holds what a replaced node would have become.
	body map[Node]Node
}

func (t *translation) of(nodes []Node) []Node {
	images := make([]Node, len(nodes))
	for i, n := range nodes {
		images[i] = t.image[n]
	}
	return images
}

// translate imports the roots, putting standIn[n] wherever n is used.
func (s *Space) translate(g *Graph, roots []Node, standIn map[Node]Node) *translation {
	used := g.Reachable(roots)
	t := &translation{space: s, source: g, image: make([]Node, len(g.nodes)), body: map[Node]Node{}}
	inner := g.innerNodes(roots, used)
	for n := range standIn {
		inner[n] = false
	}
	count := 0
	for n, is := range used {
		if is && !inner[n] && g.nodes[n].op != OpVar {
			count++
		}
	}
	s.graph.reserve(count)
	sums := newCollector(g, used)
	for i := range g.nodes {
		n := Node(i)
		switch op := g.nodes[n].op; {
		case !used[n] || inner[n]:
			continue
		case op == OpSum:
			flat := sums.collect(n)
			t.image[n] = s.Sum(flat.k, flat.coefs, t.of(flat.args))
		case op == OpMul:
			t.image[n] = s.product(1, t.factors(n, inner))
		default:
			t.image[n] = t.apply(&g.nodes[n])
		}
		if replacement, ok := standIn[n]; ok {
			t.body[n], t.image[n] = t.image[n], replacement
		}
	}
	return t
}

// innerNodes marks the sums that only feed sums, and the products that feed one
// product. They get no image, which keeps a long chain linear in cost.
func (g *Graph) innerNodes(roots []Node, used []bool) []bool {
	inner, met := make([]bool, len(g.nodes)), make([]bool, len(g.nodes))
	for i := range g.nodes {
		if !used[i] {
			continue
		}
		op := g.nodes[i].op
		inner[i] = op == OpSum || op == OpMul
		for _, a := range g.nodes[i].args {
			if inner[a] && (g.nodes[a].op != op || op == OpMul && met[a]) {
				inner[a] = false
			}
			met[a] = true
		}
	}
	for _, r := range roots {
		inner[r] = false
	}
	return inner
}

func (t *translation) factors(product Node, inner []bool) []factor {
	var factors []factor
	for stack := []Node{product}; len(stack) > 0; {
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if n == product || inner[n] {
			stack = append(stack, t.source.nodes[n].args...)
		} else {
			factors = append(factors, factor{t.image[n], 1})
		}
	}
	return factors
}

func (t *translation) apply(n *node) Node {
	s := t.space
	switch n.op {
	case OpConst:
		return s.Const(n.k)
	case OpVar:
		if j := int(n.k); j < len(s.Lower) {
			return s.Var(j)
		}
		return s.Const(0) // the caller replaces it
	case OpIf:
		return s.choose(t.of(n.args))
	case OpMax:
		return s.max(t.of(n.args))
	case OpLogSumExp:
		return s.graph.LogSumExp(t.of(n.args))
	case OpCall:
		s.branches = s.branches || n.fn.Profile == nil // it may pass over an argument that is undefined
		return s.graph.Call(n.fn, t.of(n.args))
	case OpQuad:
		return s.quad(t.of(n.args), n.coefs)
	}
	u := t.image[n.args[0]]
	switch n.op {
	case OpPow, OpRoot:
		return s.power(u, n.k)
	case OpOddRoot:
		return s.oddRoot(u, n.k)
	case OpExp:
		return s.exp(u)
	case OpLog:
		return s.log(u)
	case OpAbs:
		return s.abs(u)
	case OpXLogX:
		s.requireNonNegative(u)
	}
	return s.graph.unary(n.op, u, n.k)
}
