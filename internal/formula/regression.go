package formula

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

func init() {
	textual("LINEST", "aacc", 1, linearEstimate)
	textual("TREND", "aaac", 1, trend)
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
	return &r
}

func linearEstimate(o *options) Value {
	intercept := optional(o.args, 2, one) == one || o.flag(2, true)
	r := o.regress(intercept)
	if o.flag(3, false) {
		return o.e.refuse("the statistics of LINEST are not supported")
	}
	if r == nil {
		return Value{}
	}
	// Excel lists the slopes from the last to the first, and then the intercept.
	return o.e.tabulate(1, r.predictors+1, func(_, j int) Value {
		switch {
		case j < r.predictors:
			return finite(r.coefficients.At(r.predictors-1-j, 0))
		case intercept:
			return finite(r.coefficients.At(j, 0))
		}
		return Number(0)
	})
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
