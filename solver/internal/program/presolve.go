package program

import (
	"math"
	"slices"

	"kaplan/lp"
)

// Presolved is a polytope made simpler, over the same variables. Rows on one variable
// have become bounds, variables that rows force to a bound are fixed and taken out of
// the rows, and rows that are multiples of each other are one.
type Presolved struct {
	Lower, Upper []float64
	Rows         []lp.Row

	original []lp.Row
	// lowerFrom and upperFrom name the original row behind each limit of a row.
	lowerFrom, upperFrom []multiple
	absorbed             []absorption
}

// multiple is an original row that is factor times a presolved one.
type multiple struct {
	row    int
	factor float64
}

// absorption records that a row gave a bound to the variables at these places in it.
type absorption struct {
	row    int
	places []int
	side   float64 // 1 for the row's upper limit, -1 for its lower
}

const presolveRounds = 20

// Presolve simplifies a polytope. Where limits contradict each other it leaves the
// rows alone, so that infeasibility is proved in one place.
func Presolve(rows []lp.Row, lower, upper []float64) *Presolved {
	p := &Presolved{Lower: slices.Clone(lower), Upper: slices.Clone(upper), original: rows}
	gone := make([]bool, len(rows))
	for range presolveRounds {
		before := len(p.absorbed)
		for i := range rows {
			gone[i] = gone[i] || p.absorb(i)
		}
		if len(p.absorbed) == before {
			break
		}
	}
	seen := make(map[uint64]int, len(rows))
	p.Rows = make([]lp.Row, 0, len(rows))
	for i := range rows {
		if gone[i] {
			continue
		}
		row := WithoutFixed(rows[i], p.Lower, p.Upper)
		key := shapeOf(&row)
		if twin, ok := seen[key]; !ok || !p.merge(twin, &row, i) {
			seen[key] = len(p.Rows)
			p.Rows = append(p.Rows, row)
			p.lowerFrom, p.upperFrom = append(p.lowerFrom, multiple{i, 1}), append(p.upperFrom, multiple{i, 1})
		}
	}
	return p
}

// absorb turns row i into bounds if it can, and says whether the row is then needless.
func (p *Presolved) absorb(i int) bool {
	row := &p.original[i]
	var least, most, fixed, size float64
	free, last := 0, 0
	for k, j := range row.Index {
		a, b := row.Value[k]*p.Lower[j], row.Value[k]*p.Upper[j]
		if p.Lower[j] == p.Upper[j] {
			fixed, size = fixed+a, size+math.Abs(a)
			continue
		}
		least, most, free, last = least+min(a, b), most+max(a, b), free+1, k
	}
	low, high, slack := row.Lower-fixed, row.Upper-fixed, presolveSlack*size
	meets := func(a, b float64) bool {
		return math.Abs(a-b) <= slack+presolveSlack*math.Abs(b) && !math.IsInf(b, 0)
	}
	switch {
	case free == 0:
		return low <= slack && -slack <= high
	case meets(least, high):
		p.force(i, 1)
	case meets(most, low):
		p.force(i, -1)
	case least > high || most < low:
		return false
	case free == 1:
		p.bound(i, last, high, 1)
		p.bound(i, last, low, -1)
	default:
		return low <= least && most <= high
	}
	return true
}

// force fixes the variables of a row whose limit can only just be met.
func (p *Presolved) force(i int, side float64) {
	row, record := &p.original[i], absorption{row: i, side: side}
	for k, j := range row.Index {
		switch {
		case p.Lower[j] == p.Upper[j]:
			continue
		case side*row.Value[k] > 0:
			p.Upper[j] = p.Lower[j]
		default:
			p.Lower[j] = p.Upper[j]
		}
		record.places = append(record.places, k)
	}
	p.absorbed = append(p.absorbed, record)
}

func (p *Presolved) bound(i, place int, limit, side float64) {
	j, a := p.original[i].Index[place], p.original[i].Value[place]
	switch bound := limit/a + 0; {
	case side*a > 0 && bound < p.Upper[j]:
		p.Upper[j] = max(bound, p.Lower[j])
	case side*a < 0 && bound > p.Lower[j]:
		p.Lower[j] = min(bound, p.Upper[j])
	default:
		return
	}
	p.absorbed = append(p.absorbed, absorption{i, []int{place}, side})
}

// WithoutFixed moves the variables that a box fixes into the row's limits.
func WithoutFixed(row lp.Row, lower, upper []float64) lp.Row {
	if !slices.ContainsFunc(row.Index, func(j int) bool { return lower[j] == upper[j] }) {
		return row
	}
	kept := lp.Row{Lower: row.Lower, Upper: row.Upper}
	for k, j := range row.Index {
		if lower[j] == upper[j] {
			kept.Lower, kept.Upper = kept.Lower-row.Value[k]*lower[j], kept.Upper-row.Value[k]*lower[j]
		} else {
			kept.Index, kept.Value = append(kept.Index, j), append(kept.Value, row.Value[k])
		}
	}
	return kept
}

// shapeOf is the same for rows that are multiples of each other.
func shapeOf(row *lp.Row) uint64 {
	var hash uint64
	for k, j := range row.Index {
		hash = (hash ^ uint64(j) ^ uint64(math.Float32bits(float32(row.Value[k]/row.Value[0])))<<32) * 0x9e3779b97f4a7c15
		hash ^= hash >> 31
	}
	return hash
}

// merge adds the limits of original row i to those of its twin, if it is a multiple.
func (p *Presolved) merge(twin int, row *lp.Row, i int) bool {
	kept := &p.Rows[twin]
	if len(row.Index) == 0 || !slices.Equal(kept.Index, row.Index) {
		return false
	}
	factor := row.Value[0] / kept.Value[0]
	for k, v := range row.Value {
		if math.Abs(v-factor*kept.Value[k]) > rounding*math.Abs(v) {
			return false
		}
	}
	low, high := min(row.Lower/factor, row.Upper/factor), max(row.Lower/factor, row.Upper/factor)
	if from, to := max(low, kept.Lower), min(high, kept.Upper); from-to > presolveSlack*math.Abs(to) {
		return false
	}
	if low > kept.Lower {
		kept.Lower, p.lowerFrom[twin] = min(low, kept.Upper), multiple{i, factor}
	}
	if high < kept.Upper {
		kept.Upper, p.upperFrom[twin] = max(high, kept.Lower), multiple{i, factor}
	}
	return true
}

// Multipliers gives those of the original rows for those of the presolved ones. An
// absorbed row has none until Restore.
func (p *Presolved) Multipliers(y []float64) []float64 {
	original := make([]float64, len(p.original))
	for i := range p.Rows {
		from := p.upperFrom[i]
		if y[i] < 0 {
			from = p.lowerFrom[i]
		}
		original[from.row] = y[i] / from.factor
	}
	return original
}

// Restore hands each reduced cost that rests on an absorbed row's bound back to that
// row, changing y and reduced in place.
func (p *Presolved) Restore(y, reduced []float64) {
	for _, a := range slices.Backward(p.absorbed) {
		row := &p.original[a.row]
		price, setter := 0.0, -1
		for _, k := range a.places {
			if wanted := -a.side * reduced[row.Index[k]] / row.Value[k]; wanted > price {
				price, setter = wanted, row.Index[k]
			}
		}
		if setter >= 0 {
			y[a.row] += a.side * price
			Normal(row).AddTo(reduced, a.side*price)
			reduced[setter] = 0
		}
	}
}
