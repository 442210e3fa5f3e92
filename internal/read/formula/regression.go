package formula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

func init() {
	optioned("LINEST", "aacc", 1, linearEstimate)
	optioned("TREND", "aaac", 1, trend)
	optioned("GROWTH", "aaac", 1, func(o *options) Value { return o.inLogarithms(trend, false) })
	optioned("LOGEST", "aacc", 1, func(o *options) Value { return o.inLogarithms(linearEstimate, true) })
}

// inLogarithms fits the logarithms of the first argument, and turns the result back: all of it, or its first row.
func (o *options) inLogarithms(fit func(*options) Value, firstRow bool) Value {
	e := o.e
	o.args = slices.Clone(o.args)
	o.args[0] = e.broadcast([]Value{e.contents(o.args[0])}, func(y []Value) Value {
		o.require(y[0].isNumeric() || y[0].failed(), errValue)
		return e.ln(y[0])
	})
	result := fit(o)
	rows, columns := result.Size()
	return e.tabulate(rows, columns, func(i, j int) Value {
		if firstRow && i > 0 {
			return result.At(i, j)
		}
		return e.exp(result.At(i, j))
	})
}

// design gives x as a matrix with a row for each observation, and a last column of
// ones if there is to be an intercept.
func (o *options) design(x Value, predictors int, byColumns, intercept bool) *mat.Dense {
	m, bad := o.e.constantMatrix(x)
	if o.keep(bad).failed() {
		return nil
	}
	if rows, columns := m.Dims(); predictors == 1 {
		m = mat.NewDense(rows*columns, 1, m.RawMatrix().Data)
	} else if byColumns {
		m = mat.DenseCopyOf(m.T())
	}
	rows, columns := m.Dims()
	if !o.require(columns == predictors, errReference) {
		return nil
	}
	if !intercept {
		return m
	}
	var wider mat.Dense
	wider.Augment(m, mat.NewDense(rows, 1, slices.Repeat([]float64{1}, rows)))
	return &wider
}

// regression is a least-squares fit of the first argument on the second.
type regression struct {
	x            Value
	predictors   int
	byColumns    bool // each observation is a column
	design, y    *mat.Dense
	coefficients mat.Dense
}

func (o *options) regress(intercept bool) *regression {
	rows, columns := o.args[0].Size()
	counting := o.e.tabulate(rows, columns, func(i, j int) Value { return whole(i*columns + j + 1) })
	r := regression{x: optional(o.args, 1, counting), byColumns: rows == 1}
	height, width := r.x.Size()
	r.predictors = height * width / (rows * columns)
	y, x := o.design(o.args[0], 1, false, false), o.design(r.x, r.predictors, r.byColumns, intercept)
	if o.failed() || !o.require(x.RawMatrix().Rows == rows*columns, errReference) {
		return nil
	}
	if x.RawMatrix().Rows < x.RawMatrix().Cols || r.coefficients.Solve(x, y) != nil {
		o.keep(o.e.refuse("the predictors of %s are not independent", o.e.functionName()))
		return nil
	}
	r.design, r.y = x, y
	return &r
}

func linearEstimate(o *options) Value {
	intercept := optional(o.args, 2, one) == one || o.flag(2, true)
	r := o.regress(intercept)
	if r == nil {
		return Value{}
	}
	rows := [][]float64{r.listed(func(k int) float64 { return r.coefficients.At(k, 0) }, 0)}
	if o.flag(3, false) {
		rows = append(rows, r.statistics(intercept)...)
	}
	return o.e.tabulate(len(rows), r.predictors+1, func(i, j int) Value {
		if j >= len(rows[i]) || math.IsNaN(rows[i][j]) {
			return failure(errNotAvailable, "")
		}
		return finite(rows[i][j])
	})
}

// listed gives a figure for each coefficient in Excel's order: the slopes from the
// last to the first, and then the intercept, or absent if there is none.
func (r *regression) listed(figure func(k int) float64, absent float64) []float64 {
	row := make([]float64, r.predictors, r.predictors+1)
	for k := range row {
		row[r.predictors-1-k] = figure(k)
	}
	if _, columns := r.design.Dims(); columns > r.predictors {
		return append(row, figure(r.predictors))
	}
	return append(row, absent)
}

// statistics gives the rows that LINEST puts under the coefficients.
func (r *regression) statistics(intercept bool) [][]float64 {
	count, columns := r.design.Dims()
	var fitted, leverage mat.Dense
	fitted.Mul(r.design, &r.coefficients)
	leverage.Mul(r.design.T(), r.design)
	// The design has full rank, so the inverse exists however it is conditioned.
	_ = leverage.Inverse(&leverage)
	centre, explained, residual, freedom := 0.0, 0.0, 0.0, float64(count-columns)
	if intercept {
		centre = mat.Sum(r.y) / float64(count)
	}
	for i := range count {
		fit, miss := fitted.At(i, 0)-centre, r.y.At(i, 0)-fitted.At(i, 0)
		explained, residual = explained+fit*fit, residual+miss*miss
	}
	return [][]float64{
		r.listed(func(k int) float64 { return math.Sqrt(residual / freedom * leverage.At(k, k)) }, math.NaN()),
		{explained / (explained + residual), math.Sqrt(residual / freedom)},
		{explained / float64(r.predictors) / (residual / freedom), freedom},
		{explained, residual},
	}
}

func trend(o *options) Value {
	intercept := optional(o.args, 3, one) == one || o.flag(3, true)
	r := o.regress(intercept)
	if r == nil {
		return Value{}
	}
	at := optional(o.args, 2, r.x)
	x := o.design(at, r.predictors, r.byColumns, intercept)
	if x == nil {
		return Value{}
	}
	var fitted mat.Dense
	fitted.Mul(x, &r.coefficients)
	rows, columns := at.Size()
	if r.predictors > 1 && r.byColumns {
		rows = 1
	} else if r.predictors > 1 {
		columns = 1
	}
	return o.e.tabulate(rows, columns, func(i, j int) Value { return finite(fitted.At(i*columns+j, 0)) })
}
