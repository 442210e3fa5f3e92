package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// stage is the problem as presolve, a restart or a heuristic has left it. Only the given problem's
// integers are mapped back: its other columns are solved for again, in the given rows.
type stage struct {
	LP      lp.Problem
	Integer []bool
	implied []bool  // whole at an optimum if the others are, so never branched on
	cuts    int     // how many of the last rows the others imply
	offset  float64 // of the objective

	origin []int   // each column's in the given problem
	images []image // by given column
}

// image is shift + scale·x[column]. Its column is -1 if the scale is zero.
type image struct {
	column       int
	scale, shift float64
}

func newStage(p Problem) *stage {
	st := &stage{LP: p.LP, Integer: p.Integer, implied: make([]bool, len(p.Integer))}
	for j := range p.Integer {
		st.origin, st.images = append(st.origin, j), append(st.images, image{j, 1, 0})
	}
	return st
}

// within is the stage over a smaller box, with some cuts.
func (st *stage) within(b box, cuts []lp.Row) *stage {
	next := *st
	next.LP.Lower, next.LP.Upper = slices.Clone(b.lower), slices.Clone(b.upper)
	next.LP.Rows, next.cuts = slices.Concat(st.LP.Rows[:len(st.LP.Rows)-st.cuts], cuts), len(cuts)
	return &next
}

// expand gives a point of the given problem whose integers follow from x, made exact.
func (st *stage) expand(x []float64) []float64 {
	point := make([]float64, len(st.images))
	for j, im := range st.images {
		if point[j] = im.shift; im.column >= 0 && st.Integer[im.column] {
			point[j] += im.scale * math.Round(x[im.column])
		} else if im.column >= 0 {
			point[j] += im.scale * x[im.column]
		}
	}
	return point
}

// compact drops the fixed columns, which no row holds any more.
func (st *stage) compact() {
	old, place := *st, make([]int, len(st.Integer))
	st.LP, st.Integer, st.implied, st.origin = lp.Problem{}, nil, nil, nil
	for j, c := range old.LP.Cost {
		if place[j] = len(st.origin); old.LP.Lower[j] == old.LP.Upper[j] {
			place[j], st.offset = -1, st.offset+c*old.LP.Lower[j]
			continue
		}
		st.LP.Cost, st.LP.Lower, st.LP.Upper = append(st.LP.Cost, c), append(st.LP.Lower, old.LP.Lower[j]), append(st.LP.Upper, old.LP.Upper[j])
		st.Integer, st.implied, st.origin = append(st.Integer, old.Integer[j]), append(st.implied, old.implied[j]), append(st.origin, old.origin[j])
	}
	st.images = slices.Clone(old.images)
	for j, im := range st.images {
		if im.column >= 0 && place[im.column] < 0 {
			st.images[j] = image{-1, 0, im.shift + im.scale*old.LP.Lower[im.column]}
		} else if im.column >= 0 {
			st.images[j].column = place[im.column]
		}
	}
	st.LP.Rows = renumbered(old.LP.Rows, place)
}

// renumbered leaves out any row that holds a column with no place.
func renumbered(rows []lp.Row, place []int) []lp.Row {
	total := 0
	for _, row := range rows {
		total += len(row.Index)
	}
	kept, block := make([]lp.Row, 0, len(rows)), make([]int, 0, total)
	for _, row := range rows {
		start := len(block)
		for _, j := range row.Index {
			block = append(block, place[j])
		}
		if row.Index = slices.Clip(block[start:]); !slices.Contains(row.Index, -1) {
			kept = append(kept, row)
		}
	}
	return kept
}
