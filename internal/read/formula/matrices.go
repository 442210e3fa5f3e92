package formula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

func init() {
	eager("SUMPRODUCT", "|a", 1, sumProduct)
	eager("MMULT", "aa", 2, matrixProduct)
	eager("TRANSPOSE", "a", 1, func(e *Evaluator, args []Value) Value { return e.transpose(e.contents(args[0])) })
	eager("MINVERSE", "a", 1, inverse)
	eager("MDETERM", "a", 1, func(e *Evaluator, args []Value) Value {
		m, bad := e.squareMatrix(args[0])
		if bad.failed() {
			return bad
		}
		return finite(mat.Det(m))
	})
	eager("MUNIT", "c", 1, func(e *Evaluator, args []Value) Value {
		o := e.options(args)
		n := o.whole(0, 0)
		return o.result(e.tabulate(n, n, func(i, j int) Value { return Number(Logical(i == j).number) }))
	})
}

// product is a constant matrix times a vector of decisions. It is kept whole until
// an entry is needed, so that multiplying by the vector again gives one Quad.
type product struct {
	e      *Evaluator
	matrix []float64
	vector []Value
	onLeft bool // the vector is a row, on the matrix's left
}

func (p *product) expand() []Value {
	inner := len(p.vector)
	entries := make([]Value, len(p.matrix)/inner)
	outerStep, innerStep := inner, 1
	if p.onLeft {
		outerStep, innerStep = 1, len(entries)
	}
	for i := range entries {
		total := p.e.startSum()
		for k, v := range p.vector {
			if c := p.matrix[i*outerStep+k*innerStep]; c != 0 {
				total.add(c, v)
			}
		}
		entries[i] = total.finish()
	}
	return entries
}

// quadraticForm recognises the dot product of v with Mv, in either order.
func (e *Evaluator) quadraticForm(a, b *array) (Value, bool) {
	if a.product == nil {
		a, b = b, a
	}
	p := a.product
	if p == nil || b.product != nil || b.sparse || a.len() != len(p.vector) || !slices.Equal(p.vector, b.values) {
		return Value{}, false
	}
	return e.wrap(e.graph.Quad(e.nodes(p.vector), p.matrix)), true
}

// matched gives the arguments as arrays whose entries pair up by position.
func (e *Evaluator) matched(args []Value, isProduct bool) ([]*array, Value) {
	arrays := make([]*array, len(args))
	for i, v := range args {
		if v = e.contents(v); v.failed() {
			return nil, v
		}
		arrays[i] = v.asArray()
	}
	if e.formula.typed {
		e.align(arrays, isProduct)
	}
	for _, a := range arrays {
		if !a.sameShape(arrays[0]) && (!e.formula.typed || !pairable(a, arrays[0])) {
			return nil, e.mismatch(arrays[0], a)
		}
	}
	return arrays, Value{}
}

func sumProduct(e *Evaluator, args []Value) Value {
	arrays, bad := e.matched(args, true)
	if bad.failed() {
		return bad
	}
	if len(arrays) == 2 {
		if quad, found := e.quadraticForm(arrays[0], arrays[1]); found {
			return quad
		}
	}
	term := func(pick func(*array) Value) Value {
		result := Number(1)
		for _, a := range arrays {
			v := pick(a)
			if !v.isNumeric() && !v.failed() && !e.formula.typed {
				v = e.numberOrZero(v)
			}
			result = e.mul(result, v)
		}
		return result
	}
	total, unstored := e.startSum(), arrays[0].len()
	for i := range storedPositions(arrays) {
		total.add(1, term(func(a *array) Value { return a.at(i) }))
		unstored--
	}
	if unstored > 0 {
		total.add(float64(unstored), term(func(a *array) Value { return a.fill }))
	}
	return total.finish()
}

func (e *Evaluator) transpose(v Value) Value {
	if v.kind != KindArray {
		return v
	}
	a := v.array
	turned := *a
	if turned.rows, turned.columns = a.columns, a.rows; !a.isVector() {
		if v = e.tabulate(a.columns, a.rows, func(i, j int) Value { return a.at(j*a.columns + i) }); v.failed() {
			return v
		}
		turned = *v.array
	}
	turned.rowLabels, turned.columnLabels, turned.turned = a.columnLabels, a.rowLabels, !a.turned
	return turned.value()
}

// factor gives an argument of MMULT, all of whose entries must be numbers.
func (e *Evaluator) factor(v Value) (*array, Value) {
	a := e.contents(v).asArray()
	if a.numbers != nil || a.product != nil {
		return a, Value{}
	}
	for i := range a.len() {
		switch entry := a.at(i); {
		case entry.failed():
			return nil, entry
		case entry.kind == KindChoice:
			return nil, e.needsConstant()
		case !entry.isNumeric():
			return nil, failure(errValue, e.functionName()+" is given a blank or a text among its numbers")
		case i > MaxArray:
			return nil, e.tooLarge()
		}
	}
	return a, Value{}
}

// conform turns typed vectors to fit a product, and matches labels by name.
func (e *Evaluator) conform(a, b *array) (left, right *array) {
	turn := func(v *array) *array { return e.transpose(v.value()).array }
	switch {
	case a.isVector() && b.isVector():
		if a.columns == 1 && b.rows == 1 {
			return a, b
		}
		if a.rows != 1 {
			a = turn(a)
		}
		if b.columns != 1 {
			b = turn(b)
		}
		pair := []*array{a, b}
		e.align(pair, true)
		return pair[0], pair[1]
	case a.columns == 1:
		a = turn(a)
	case b.rows == 1:
		b = turn(b)
	}
	leftSide, rightSide := sideOf(a.columnLabels), sideOf(b.rowLabels)
	if a.isVector() {
		leftSide = a
	}
	if b.isVector() {
		rightSide = b
	}
	if b.isVector() || b.rowLabels == nil {
		return a.arranged(nil, e.wanted(a.columnLabels, rightSide, true)), b
	}
	return a, b.arranged(e.wanted(b.rowLabels, leftSide, true), nil)
}

func matrixProduct(e *Evaluator, args []Value) Value {
	a, bad := e.factor(args[0])
	b, alsoBad := e.factor(args[1])
	if first, found := firstFailure(bad, alsoBad); found {
		return first
	}
	if e.formula.typed {
		a, b = e.conform(a, b)
	}
	if a.columns != b.rows {
		return e.mismatch(a, b)
	}
	result := e.multiply(a, b)
	if result.kind == KindArray {
		result.array.rowLabels, result.array.columnLabels = a.rowLabels, b.columnLabels
	}
	return result
}

func (e *Evaluator) multiply(a, b *array) Value {
	const mostTerms = 4 * MaxArray
	lazily := func(matrix, vector *array, onLeft bool) Value {
		entries := make([]Value, vector.len())
		for i := range entries {
			entries[i] = vector.at(i)
		}
		return (&array{rows: a.rows, columns: b.columns, product: &product{e, matrix.numbers, entries, onLeft}}).value()
	}
	switch {
	case a.rows == 1 && b.columns == 1:
		if quad, found := e.quadraticForm(a, b); found {
			return quad
		}
	case a.rows > MaxArray/b.columns:
		return e.tooLarge()
	case a.numbers != nil && b.numbers != nil:
		var result mat.Dense
		result.Mul(mat.NewDense(a.rows, a.columns, a.numbers), mat.NewDense(b.rows, b.columns, b.numbers))
		return e.fromMatrix(&result)
	case a.numbers != nil && b.columns == 1 && b.varies():
		return lazily(a, b, false)
	case b.numbers != nil && a.rows == 1 && a.varies():
		return lazily(b, a, true)
	}
	if a.rows*b.columns > mostTerms/a.columns {
		return e.refuse("this product of matrices would have more than %d terms", mostTerms)
	}
	return e.tabulate(a.rows, b.columns, func(i, j int) Value {
		total := e.startSum()
		for k := range a.columns {
			total.add(1, e.mul(a.at(i*a.columns+k), b.at(k*b.columns+j)))
		}
		return total.finish()
	})
}

func (e *Evaluator) fromMatrix(m mat.Matrix) Value {
	rows, columns := m.Dims()
	return e.tabulate(rows, columns, func(i, j int) Value { return finite(m.At(i, j)) })
}

// constantMatrix gives an argument that must hold only constant numbers.
func (e *Evaluator) constantMatrix(v Value) (*mat.Dense, Value) {
	a, bad := e.factor(v)
	if bad.failed() {
		return nil, bad
	}
	numbers, constant := a.allNumbers()
	if !constant {
		return nil, e.needsConstant()
	}
	return mat.NewDense(a.rows, a.columns, numbers), Value{}
}

func (e *Evaluator) squareMatrix(v Value) (*mat.Dense, Value) {
	m, bad := e.constantMatrix(v)
	if rows, columns := v.Size(); rows != columns && !bad.failed() {
		return nil, failure(errValue, e.functionName()+" needs a square matrix")
	}
	return m, bad
}

func inverse(e *Evaluator, args []Value) Value {
	m, bad := e.squareMatrix(args[0])
	if bad.failed() {
		return bad
	}
	var result mat.Dense
	// Like Excel, accept an ill-conditioned matrix and refuse only a singular one.
	if err := result.Inverse(m); err != nil && math.IsInf(mat.Cond(m, 1), 0) {
		return failure(errNumber, "the matrix has no inverse")
	}
	v := e.fromMatrix(&result)
	if source := args[0].array; v.kind == KindArray && source != nil {
		v.array.rowLabels, v.array.columnLabels = source.columnLabels, source.rowLabels
	}
	return v
}
