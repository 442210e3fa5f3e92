package expr

import (
	"math"
	"slices"

	"kaplan/internal/linalg/dense"
)

// Tape evaluates some expressions of a Space with their exact sparse derivatives.
// Gradients are carried forwards; the Hessian is then a weighted sum of products of
// those gradients, so matrix forms stay matrices. The places of the nonzeros never change.
type Tape struct {
	steps     []step
	roots     []int32
	values    []float64
	adjoints  []float64
	arguments []float64 // scratch
	hasCones  bool

	// Terms are the parts of the Hessian; Hessian sets their weights.
	Terms []Term
}

// Term is Weight times one of: Left·Left', Left·Right' + Right·Left', or the
// symmetric Block, whose rows and columns are Left.Index.
type Term struct {
	Weight      float64
	Left, Right *Sparse
	Block       []float64
}

// step is a node whose gradient is scale·vector. A function of one argument shares
// its argument's vector.
type step struct {
	*node
	kind     stepKind
	term     int32   // the one of Terms that is vector·vector'; shared steps hold it in their owner
	owner    int32   // the step that fills in vector
	first    int32   // its first Term of another kind
	args     []int32 // steps
	vector   *Sparse
	slots    []int32 // where each argument's nonzeros go in vector, for those with fewer than it
	partials []float64
	scale    float64
	slope    float64 // of a unary step; a linear one keeps its value here
	second   float64
}

type stepKind uint8

const (
	linearStep stepKind = iota // read straight from x
	unaryStep
	generalStep
	formStep // a matrix form read straight from x; its partials are followed by the variables' offsets
)

// Evaluate finds the values at x, and says whether all the roots are finite.
func (t *Tape) Evaluate(x []float64) bool { return t.EvaluateAfter(x, nil, 0) }

// EvaluateAfter is Evaluate for an x that is step·direction from the point last
// differentiated. A linear form that nearly cancels is carried on from its value there,
// which keeps the digits that x cannot hold: next to the tip of a cone, the gradient
// depends on them.
func (t *Tape) EvaluateAfter(x, direction []float64, step float64) bool {
	for i := range t.steps {
		switch st := &t.steps[i]; {
		case st.kind == linearStep:
			t.values[i] = st.vector.Dot(x)
			if st.op != OpVar {
				t.values[i] += st.k
			}
			if direction != nil && t.hasCones && st.op == OpSum {
				carried := st.slope + step*st.vector.Dot(direction)
				if math.Abs(carried-t.values[i]) <= cancellation*st.vector.AbsDot(x) {
					t.values[i] = carried
				}
			}
		case st.kind == unaryStep:
			t.values[i] = unaryValue(st.op, st.k, t.values[st.args[0]])
		case st.kind == formStep:
			t.values[i] = t.formValue(st, x)
		case st.op == OpSum:
			total := 0.0
			for k, a := range st.args {
				total += st.coefs[k] * t.values[a]
			}
			t.values[i] = total + st.k
		case st.op == OpMul:
			t.values[i] = t.values[st.args[0]] * t.values[st.args[1]]
		case st.op == OpQuad:
			v := t.gather(st)
			st.node.partials(st.partials, v, 0)
			t.values[i] = dense.Dot(v, st.partials) / 2
		default:
			t.values[i] = st.vectorValue(t.gather(st))
		}
	}
	return !slices.ContainsFunc(t.roots, func(r int32) bool { return !IsFinite(t.values[r]) })
}

func (t *Tape) formValue(st *step, x []float64) float64 {
	size := len(st.vector.Index)
	v, partials, offsets := t.arguments[:size], st.partials[:size], st.partials[size:]
	for k, j := range st.vector.Index {
		v[k] = x[j] + offsets[k]
	}
	st.node.partials(partials, v, 0)
	return dense.Dot(v, partials) / 2
}

func (t *Tape) gather(st *step) []float64 {
	v := t.arguments[:len(st.args)]
	for k, a := range st.args {
		v[k] = t.values[a]
	}
	return v
}

// Value gives a root's value at the last point evaluated.
func (t *Tape) Value(root int) float64 { return t.values[t.roots[root]] }

// Size gives the size of the terms that Value was summed from.
func (t *Tape) Size(root int) float64 {
	st := &t.steps[t.roots[root]]
	size := math.Abs(t.Value(root))
	if st.op == OpSum {
		size += math.Abs(st.k)
		for k, a := range st.args {
			size += math.Abs(st.coefs[k] * t.values[a])
		}
	}
	return size
}

// Gradient gives a root's gradient, which Differentiate updates in place.
func (t *Tape) Gradient(root int) *Sparse { return t.steps[t.roots[root]].vector }

// Differentiate finds the gradients at the last point evaluated, with subgradients
// at kinks, and says whether they are all finite.
func (t *Tape) Differentiate() bool {
	for i := range t.steps {
		switch st := &t.steps[i]; st.kind {
		case linearStep:
			st.slope = t.values[i]
		case unaryStep:
			st.slope, st.second = unaryDerivatives(st.op, st.k, t.values[st.args[0]], t.values[i])
			st.scale = st.slope * t.steps[st.args[0]].scale
		case formStep:
			copy(st.vector.Value, st.partials)
		case generalStep:
			if st.op != OpSum && st.op != OpQuad {
				st.node.partials(st.partials, t.gather(st), t.values[i])
			}
			t.combine(st)
		}
	}
	for root := range t.roots {
		if v := t.Gradient(root).Value; !IsFinite(dense.Dot(v, v)) {
			return false
		}
	}
	return true
}

func (t *Tape) combine(st *step) {
	out, slots := st.vector.Value, st.slots
	clear(out)
	for k, a := range st.args {
		arg := &t.steps[a]
		in, c := arg.vector.Value, st.partials[k]*arg.scale
		// Only an argument that is not chosen may be passed over. Elsewhere 0·∞ must
		// come out as NaN, because 0 would be no supergradient.
		chosen := st.partials[k] != 0 || st.op != OpMax && st.op != OpIf
		if len(in) == len(out) {
			if chosen {
				dense.Axpy(c, in, out)
			}
			continue
		}
		if chosen {
			for e, v := range in {
				out[slots[e]] += c * v
			}
		}
		slots = slots[len(in):]
	}
}

// Hessian sets Terms to the Hessian of Σ weights[i]·root i, after Differentiate.
func (t *Tape) Hessian(weights []float64) {
	clear(t.adjoints)
	for i := range t.Terms {
		t.Terms[i].Weight = 0
	}
	for i, r := range t.roots {
		t.adjoints[r] += weights[i]
	}
	for i := len(t.steps) - 1; i >= 0; i-- {
		st, adjoint := &t.steps[i], t.adjoints[i]
		switch {
		case adjoint == 0 || st.kind == linearStep:
			continue
		case st.kind == unaryStep:
			t.adjoints[st.args[0]] += adjoint * st.slope
			t.addSquare(st.args[0], adjoint*st.second)
			continue
		}
		for k, a := range st.args {
			t.adjoints[a] += adjoint * st.partials[k]
		}
		switch st.op {
		case OpMul:
			t.Terms[st.first].Weight = adjoint * t.steps[st.args[0]].scale * t.steps[st.args[1]].scale
		case OpQuad:
			t.Terms[st.first].Weight = 2 * adjoint
		case OpCall:
			term, x := st.first, t.gather(st)
			for j, k := range curvedPairs(len(x)) {
				weight := adjoint * st.fn.second(x, j, k) * t.steps[st.args[j]].scale * t.steps[st.args[k]].scale
				if j == k {
					weight /= 2
				}
				t.Terms[term].Weight, term = weight, term+1
			}
		case OpLogSumExp:
			t.addSquare(int32(i), -adjoint)
			for k, a := range st.args {
				t.addSquare(a, adjoint*st.partials[k])
			}
		default:
		}
	}
}

// DenseHessian gives the first root's Hessian over the variables of its gradient, after Differentiate.
func (t *Tape) DenseHessian() []float64 {
	weights := make([]float64, len(t.roots))
	weights[0] = 1
	t.Hessian(weights)
	own := t.Gradient(0).Index
	n := len(own)
	hessian, place := make([]float64, n*n), map[int]int{}
	for k, j := range own {
		place[j] = k
	}
	places := func(v *Sparse) []int {
		at := make([]int, len(v.Index))
		for k, j := range v.Index {
			at[k] = place[j]
		}
		return at
	}
	for _, term := range t.Terms {
		right, weight := term.Right, term.Weight
		if weight == 0 {
			continue
		} else if right == nil {
			right, weight = term.Left, weight/2
		}
		columns := places(right)
		for a, row := range places(term.Left) {
			for b, col := range columns {
				v := term.Left.Value[a] * right.Value[b]
				if term.Block != nil {
					v = term.Block[a*len(columns)+b]
				}
				hessian[row*n+col] += weight * v
				hessian[col*n+row] += weight * v
			}
		}
	}
	return hessian
}

func (t *Tape) addSquare(of int32, weight float64) {
	st := &t.steps[of]
	if term := t.steps[st.owner].term; term >= 0 && weight != 0 {
		t.Terms[term].Weight += weight * st.scale * st.scale
	}
}

// IsFinite says that v is neither infinite nor NaN.
func IsFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
