package formula

import (
	"iter"
	"slices"

	"kaplan/internal/expr"
)

// array is a rectangle of values stored by rows, or a reference to cells. It does
// not change once made.
type array struct {
	rows, columns int
	numbers       []float64 // all the entries, if they are all constant numbers
	values        []Value   // otherwise all the entries, or those at positions

	// A sparse array stores only some entries, so that A:XFD costs its filled cells.
	sparse    bool
	positions []int
	fill      Value // every other entry

	product *product // how to compute values, if it is a matrix times a vector
	labels
	turned bool // a typed vector that TRANSPOSE turned

	catalogues map[Kind]*catalogue // made by lookups in a range

	areas    []Area // a reference has only these
	selector *Value // a choice has this, and its outcomes in values
	lambda   *lambda
}

// Vector is a column of numbers. It shares the slice.
func Vector(numbers []float64) Value { return Matrix(len(numbers), 1, numbers) }

// Matrix is a block of numbers stored by rows. It shares the slice.
func Matrix(rows, columns int, numbers []float64) Value {
	return (&array{rows: rows, columns: columns, numbers: numbers}).value()
}

// Variables is a column of decisions.
func Variables(g *expr.Graph, nodes []expr.Node) Value {
	a := &array{rows: len(nodes), columns: 1, values: make([]Value, len(nodes))}
	a.owners = make([]int, len(nodes))
	for i, n := range nodes {
		a.values[i] = Variable(n)
		a.owners[i], _ = g.Variable(n)
	}
	return a.value()
}

func (a *array) value() Value { return Value{kind: KindArray, array: a} }
func (a *array) len() int     { return a.rows * a.columns }

func (a *array) isVector() bool { return a.rows == 1 || a.columns == 1 }

func (a *array) sameShape(b *array) bool { return a.rows == b.rows && a.columns == b.columns }

// at gives entry i, counting by rows.
func (a *array) at(i int) Value {
	switch {
	case a.numbers != nil:
		return Number(a.numbers[i])
	case a.sparse:
		if k, found := slices.BinarySearch(a.positions, i); found {
			return a.values[k]
		}
		return a.fill
	case a.values == nil:
		a.values = a.product.expand()
	}
	return a.values[i]
}

// stored yields each stored entry with its position: all but a sparse array's fill.
func (a *array) stored() iter.Seq2[int, Value] {
	return func(yield func(int, Value) bool) {
		if a.sparse {
			for k, position := range a.positions {
				if !yield(position, a.values[k]) {
					return
				}
			}
			return
		}
		for i := range a.len() {
			if !yield(i, a.at(i)) {
				return
			}
		}
	}
}

// unstored counts the entries that are the fill.
func (a *array) unstored() int {
	if !a.sparse {
		return 0
	}
	return a.len() - len(a.positions)
}

func (a *array) allNumbers() ([]float64, bool) {
	if a.numbers != nil || a.sparse || a.product != nil {
		return a.numbers, a.numbers != nil
	}
	numbers := make([]float64, len(a.values))
	for i, v := range a.values {
		if v.kind != KindNumber {
			return nil, false
		}
		numbers[i] = v.number
	}
	return numbers, true
}

// asArray treats a single value as an array of one.
func (v Value) asArray() *array {
	if v.kind == KindArray {
		return v.array
	}
	return &array{rows: 1, columns: 1, values: []Value{v}}
}

// simplified turns an array of one into its entry.
func (v Value) simplified() Value {
	if v.kind == KindArray && v.array.len() == 1 {
		return v.array.at(0)
	}
	return v
}

// Size gives the rows and columns of an array; anything else is 1 by 1.
func (v Value) Size() (rows, columns int) {
	switch v.kind {
	case KindArray:
		return v.array.rows, v.array.columns
	case kindReference:
		return v.array.areas[0].Size()
	}
	return 1, 1
}

// At gives the entry that Excel puts so many rows and columns into the range of an
// array formula: a single row or column repeats, and past the edge there is #N/A.
func (v Value) At(row, column int) Value {
	if v.kind != KindArray {
		return v
	}
	a := v.array
	if a.rows == 1 {
		row = 0
	}
	if a.columns == 1 {
		column = 0
	}
	if row >= a.rows || column >= a.columns {
		return failure(errNotAvailable, "the arrays differ in size")
	}
	return a.at(row*a.columns + column)
}

// Block gathers the values of a range. The zero Block is not ready; use NewBlock.
type Block struct{ a *array }

// NewBlock starts a block of blanks, of which about filled are to be replaced.
func NewBlock(rows, columns, filled int) Block {
	const alwaysDense, mostBlanksPerCell = 1024, 4
	a := &array{rows: rows, columns: columns}
	switch {
	case filled == a.len():
		a.numbers = make([]float64, 0, filled)
	case a.len() > max(alwaysDense, mostBlanksPerCell*filled):
		a.sparse, a.positions, a.values = true, make([]int, 0, filled), make([]Value, 0, filled)
	default:
		a.values = make([]Value, a.len())
	}
	return Block{a}
}

// Put sets an entry. Entries are put in order, by rows.
func (b Block) Put(row, column int, v Value) { b.put(row*b.a.columns+column, v) }

func (b Block) put(position int, v Value) {
	switch a := b.a; {
	case a.sparse:
		a.positions, a.values = append(a.positions, position), append(a.values, v)
	case a.values == nil && v.kind == KindNumber && position == len(a.numbers):
		a.numbers = append(a.numbers, v.number)
	default:
		b.holdValues()
		a.values[position] = v
	}
}

func (b Block) holdValues() {
	if a := b.a; a.values == nil {
		a.values = make([]Value, a.len())
		for i, x := range a.numbers {
			a.values[i] = Number(x)
		}
		a.numbers = nil
	}
}

// Value gives the finished array.
func (b Block) Value() Value {
	if !b.a.sparse && len(b.a.numbers) < b.a.len() {
		b.holdValues()
	}
	return b.a.value()
}

// tabulate makes an array from a function of the row and the column.
func (e *Evaluator) tabulate(rows, columns int, entry func(row, column int) Value) Value {
	switch {
	case rows < 1 || columns < 1:
		return failure(errCalculation, "the array is empty")
	case rows > MaxArray/columns:
		return e.tooLarge()
	}
	block := NewBlock(rows, columns, rows*columns)
	for i := 0; i < rows*columns && e.fault == nil; i++ {
		block.put(i, entry(i/columns, i%columns))
	}
	return block.Value()
}

func (e *Evaluator) tooLarge() Value {
	return e.refuse("an array here would pass the limit of %d entries", MaxArray)
}

func column(values []Value) Value {
	return (&array{rows: len(values), columns: 1, values: values}).value()
}

// storedPositions lists, in order, the positions that any of the arrays stores.
// They have one shape.
func storedPositions(arrays []*array) iter.Seq[int] {
	var positions []int
	for _, a := range arrays {
		if !a.sparse {
			return func(yield func(int) bool) {
				for i := 0; i < a.len() && yield(i); i++ {
				}
			}
		}
		positions = append(positions, a.positions...)
	}
	slices.Sort(positions)
	return slices.Values(slices.Compact(positions))
}
