package dense

import (
	"fmt"
	"math"
)

const (
	epsilon = 0x1p-52
	// sameSignMultiplier bounds a replaced pivot's multipliers in rows of its own sign. Entries grow
	// by this share at most, so thousands of replacements in a row are harmless.
	sameSignMultiplier = 0x1p-10
	// otherSignMultiplier bounds them in the other rows. At 1/√ε the replacement and the rounding
	// that its multipliers cause disturb the matrix about equally.
	otherSignMultiplier = 0x1p26
	// tinyPivot is the floor under all floors: its reciprocal can be squared without overflow.
	tinyPivot = 1e-150
)

// semidefiniteTolerance is how far below zero an eigenvalue of an n by n matrix with a unit diagonal
// may lie and be put down to rounding. The constant covers small matrices saved with 15 digits.
func semidefiniteTolerance(n int) float64 {
	return float64(8*n+64) * epsilon
}

// Pivots says what is expected of the pivots of a quasi-definite matrix, by row.
type Pivots struct {
	// Sign is the expected sign of each pivot, 1 or -1.
	Sign []int8
	// Floor is the least acceptable Sign·pivot. A pivot below it is replaced by a safe value of the
	// expected sign. A pivot of zero is replaced whatever the floor.
	Floor []float64
	// Indefinite lets pivots keep their own sign: only those of a size below Floor are replaced.
	Indefinite bool
	// Strict stops the factorisation with a *PivotError where a pivot would be replaced.
	Strict bool
}

// Inertia counts the pivots of a factorisation. If none was replaced, Negative is the number of
// negative eigenvalues.
type Inertia struct {
	Negative, Replaced int
}

// PivotError reports a pivot that is not finite, or that Pivots.Strict refuses.
type PivotError struct {
	Step  int // how many pivots were taken before it
	Value float64
}

func (e *PivotError) Error() string {
	return fmt.Sprintf("pivot %d of the factorisation is %g", e.Step+1, e.Value)
}

// Elimination takes the pivots of one factorisation and counts them.
type Elimination struct {
	Pivots  Pivots
	Inertia Inertia
}

// Pivot accepts or replaces column[0], the diagonal entry of a fully updated column whose entries
// lie in the given rows.
func (e *Elimination) Pivot(column []float64, rows []int32) error {
	d, row := column[0], rows[0]
	size := d * float64(e.Pivots.Sign[row])
	if e.Pivots.Indefinite {
		size = math.Abs(d)
	}
	if acceptable := size >= e.Pivots.Floor[row] && size >= tinyPivot && size <= math.MaxFloat64; !acceptable {
		if e.Pivots.Strict || math.IsNaN(d) || math.IsInf(d, 0) {
			return &PivotError{Step: int(row), Value: d}
		}
		column[0] = e.Pivots.replacement(column, rows)
		e.Inertia.Replaced++
	}
	e.Inertia.Negative += int(math.Float64bits(column[0]) >> 63)
	return nil
}

// replacement chooses a pivot that limits growth. Elimination eats into later pivots of the same
// sign, so multipliers in their rows are kept small. It only strengthens those of the other sign,
// where a smaller change to the matrix is worth larger multipliers.
func (p *Pivots) replacement(column []float64, rows []int32) float64 {
	sign := p.Sign[rows[0]]
	size := max(math.Abs(column[0]), p.Floor[rows[0]])
	for i := 1; i < len(column); i++ {
		multiplier := sameSignMultiplier
		if p.Sign[rows[i]] != sign {
			multiplier = otherSignMultiplier
		}
		size = max(size, math.Abs(column[i])/multiplier)
	}
	if size < tinyPivot {
		size = 1 // the row is empty, and nothing gives it a scale
	}
	return float64(sign) * size
}
