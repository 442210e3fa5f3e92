package expr

import (
	"iter"
	"slices"

	"kaplan/internal/linalg/dense"
)

// Compile makes a Tape of the roots. Its cost follows their size, not the Space's.
func (s *Space) Compile(roots ...Node) *Tape {
	c := &s.compiler
	c.space, c.tape = s, &Tape{}
	if c.variables == nil {
		c.variables, c.position = ascending(len(s.Lower)), make([]int32, len(s.Lower))
	}
	c.stepOf = append(c.stepOf, make([]int32, len(s.graph.nodes)-len(c.stepOf))...)
	nodes := c.gather(roots)
	t := c.tape
	t.steps = make([]step, 0, len(nodes)+len(roots))
	c.vectors = make([]Sparse, 0, len(nodes)+len(roots))
	for _, n := range nodes {
		c.stepOf[n] = c.add(&s.graph.nodes[n], s.IsAffine(n))
	}
	for _, r := range roots {
		at := c.stepOf[r]
		if t.steps[at].kind == unaryStep { // a root needs a vector of its own
			at = c.add(&node{op: OpSum, args: []Node{r}, coefs: []float64{1}}, false)
		}
		t.roots = append(t.roots, at)
	}
	for _, n := range nodes {
		c.stepOf[n] = 0
	}
	t.values, t.adjoints = make([]float64, len(t.steps)), make([]float64, len(t.steps))
	return t
}

// compiler keeps its scratch between tapes.
type compiler struct {
	space     *Space
	tape      *Tape
	stepOf    []int32
	variables []int   // 0, 1, 2, ...: runs of variables share it
	position  []int32 // of a variable in the vector being made; 0 between vectors
	vectors   []Sparse
	spare     []int32
}

var unit = []float64{1}

// gather lists the nodes that need a step. A linear sum needs none for its variables.
func (c *compiler) gather(roots []Node) []Node {
	var nodes []Node
	meet := func(n Node) {
		if c.stepOf[n] == 0 {
			c.stepOf[n], nodes = 1, append(nodes, n)
		}
	}
	for _, r := range roots {
		meet(r)
	}
	for i := 0; i != len(nodes); i++ { // the list grows as it is read
		if n := c.space.node(nodes[i]); n.op != OpQuad && !c.space.IsAffine(nodes[i]) {
			c.tape.hasCones = c.tape.hasCones || n.op == OpRoot || n.op == OpPow && n.k < 0
			for _, a := range n.args {
				meet(a)
			}
		}
	}
	for _, id := range nodes { // the arguments of a matrix form are linear, so these bring in no more
		if n := c.space.node(id); n.op == OpQuad && !c.isPlainForm(&n) {
			for _, a := range n.args {
				meet(a)
			}
		}
	}
	slices.Sort(nodes)
	return nodes
}

func (c *compiler) add(n *node, linear bool) int32 {
	t := c.tape
	at := int32(len(t.steps))
	t.steps = append(t.steps, step{node: n, term: -1, owner: at, scale: 1})
	st := &t.steps[at]
	if linear {
		st.vector = c.newVector(c.linearGradient(n))
		return at
	}
	if n.op == OpQuad && c.isPlainForm(n) {
		c.addPlainForm(st)
		return at
	}
	st.args = c.ints(len(n.args))
	for k, a := range n.args {
		st.args[k] = c.stepOf[a]
	}
	switch n.op {
	case OpSum, OpMul, OpIf, OpMax, OpLogSumExp, OpQuad, OpCall:
		c.addGeneral(st)
	default:
		st.kind, st.owner, st.vector = unaryStep, t.steps[st.args[0]].owner, t.steps[st.args[0]].vector
		if n.op != OpAbs && n.op != OpFloor {
			c.needSquare(at)
		}
	}
	return at
}

// shifted gives the variable that a node is, but for an offset; or -1.
func (c *compiler) shifted(id Node) (variable int, offset float64) {
	switch n := &c.space.graph.nodes[id]; {
	case n.op == OpVar:
		return int(id), 0
	case n.op == OpSum && len(n.args) == 1 && n.coefs[0] == 1 && int(n.args[0]) < len(c.variables) && !c.tape.hasCones:
		return int(n.args[0]), n.k
	}
	return -1, 0
}

// isPlainForm says that a matrix form is over ascending variables, perhaps less a centre, which need no steps.
func (c *compiler) isPlainForm(quad *node) bool {
	previous := -1
	for _, a := range quad.args {
		j, _ := c.shifted(a)
		if j <= previous {
			return false
		}
		previous = j
	}
	return true
}

func (c *compiler) addPlainForm(st *step) {
	t, size := c.tape, len(st.node.args)
	index, numbers := make([]int, size), make([]float64, 3*size)
	for k, a := range st.node.args {
		index[k], numbers[size+k] = c.shifted(a)
	}
	st.kind, st.partials, st.first = formStep, numbers[:2*size], int32(len(t.Terms))
	st.vector = c.newVector(Sparse{Index: index, Value: numbers[2*size:]})
	t.Terms = append(t.Terms, Term{Left: st.vector, Block: st.coefs})
	t.needArguments(size)
}

func (t *Tape) needArguments(count int) {
	if len(t.arguments) < count {
		t.arguments = make([]float64, count)
	}
}

// ints cuts small slices from one allocation.
func (c *compiler) ints(n int) []int32 {
	if len(c.spare) < n {
		c.spare = make([]int32, max(n, 1024))
	}
	cut := c.spare[:n:n]
	c.spare = c.spare[n:]
	return cut
}

func (c *compiler) newVector(v Sparse) *Sparse {
	c.vectors = append(c.vectors, v)
	return &c.vectors[len(c.vectors)-1]
}

func (c *compiler) linearGradient(n *node) Sparse {
	if n.op == OpVar {
		return Sparse{Index: c.variables[int(n.k) : int(n.k)+1], Value: unit}
	}
	if count := len(n.args); count > 0 && int(n.args[count-1]-n.args[0]) == count-1 {
		return Sparse{Index: c.variables[n.args[0] : n.args[count-1]+1], Value: n.coefs}
	}
	index := make([]int, len(n.args))
	for k, a := range n.args {
		index[k] = int(a)
	}
	return Sparse{Index: index, Value: n.coefs}
}

func (c *compiler) addGeneral(st *step) {
	t := c.tape
	st.kind, st.partials, st.first = generalStep, st.coefs, int32(len(t.Terms))
	c.unite(st)
	if st.op == OpSum {
		return
	}
	st.partials = make([]float64, len(st.args))
	t.needArguments(len(st.args))
	switch st.op {
	case OpMul:
		t.Terms = append(t.Terms, Term{Left: t.steps[st.args[0]].vector, Right: t.steps[st.args[1]].vector})
	case OpQuad:
		t.Terms = append(t.Terms, Term{Left: st.vector, Block: c.block(st)})
	case OpLogSumExp:
		for _, a := range st.args {
			c.needSquare(a)
		}
		c.needSquare(st.owner)
	case OpCall:
		for j, k := range curvedPairs(len(st.args)) {
			t.Terms = append(t.Terms, Term{Left: t.steps[st.args[j]].vector, Right: t.steps[st.args[k]].vector})
		}
	default:
	}
}

// curvedPairs yields the pairs of a Function's arguments whose second derivative is found. With
// many arguments that costs more evaluations than the steps which it saves.
func curvedPairs(arguments int) iter.Seq2[int, int] {
	const mostCurved = 8
	return func(yield func(int, int) bool) {
		for j := 0; j < arguments && arguments <= mostCurved; j++ {
			for k := range j + 1 {
				if !yield(j, k) {
					return
				}
			}
		}
	}
}

// unite gives st a vector that covers those of its arguments.
func (c *compiler) unite(st *step) {
	steps := c.tape.steps
	var index []int
	for _, a := range st.args {
		if len(index) == len(c.variables) {
			break
		}
		for _, j := range steps[a].vector.Index {
			if c.position[j] == 0 {
				c.position[j], index = 1, append(index, j)
			}
		}
	}
	slices.Sort(index)
	for k, j := range index {
		c.position[j] = int32(k)
	}
	for _, a := range st.args {
		if own := steps[a].vector.Index; len(own) < len(index) {
			for _, j := range own {
				st.slots = append(st.slots, c.position[j])
			}
		}
	}
	for _, j := range index {
		c.position[j] = 0
	}
	st.vector = c.newVector(Sparse{Index: index, Value: make([]float64, len(index))})
}

func (c *compiler) needSquare(of int32) {
	t := c.tape
	if owner := &t.steps[t.steps[of].owner]; owner.term < 0 && len(owner.vector.Index) > 0 {
		owner.term = int32(len(t.Terms))
		t.Terms = append(t.Terms, Term{Left: owner.vector})
	}
}

// block gives G'MG, for the linear arguments G of a matrix form.
func (c *compiler) block(quad *step) []float64 {
	size, plain := len(quad.vector.Index), len(quad.vector.Index) == len(quad.args)
	for k, a := range quad.args {
		v := c.tape.steps[a].vector
		plain = plain && len(v.Index) == 1 && v.Index[0] == quad.vector.Index[k] && v.Value[0] == 1
	}
	if plain {
		return quad.coefs
	}
	args := make([]Sparse, len(quad.args))
	for k, a := range quad.args {
		v := c.tape.steps[a].vector
		args[k] = Sparse{Index: make([]int, len(v.Index)), Value: v.Value}
		for e, j := range v.Index {
			args[k].Index[e], _ = slices.BinarySearch(quad.vector.Index, j)
		}
	}
	block := make([]float64, size*size)
	for k, left := range args {
		right := combination(args, quad.coefs[k*len(args):], size)
		for e, row := range left.Index {
			dense.Axpy(left.Value[e], right, block[row*size:(row+1)*size])
		}
	}
	return block
}
