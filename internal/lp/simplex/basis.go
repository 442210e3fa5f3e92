package simplex

import (
	"math"

	"kaplan/internal/lp/lu"
)

// compensated is a sum of products carried in twice the working precision.
type compensated struct{ high, low float64 }

func (c *compensated) add(a, b float64) {
	product := float64(a * b)
	sum := c.high + product
	part := sum - c.high
	c.low += (c.high - (sum - part)) + (product - part) + math.FMA(a, b, -product)
	c.high = sum
}

func (c *compensated) total() float64 { return c.high + c.low }

// refinements is the number of correction steps in a precise solve.
const refinements = 2

// factorise factorises the basis, replacing dependent columns by logicals.
func (s *Solver) factorise() {
	s.dropFactors()
	s.basisList, s.basisColumns = s.basisList[:0], s.basisColumns[:0]
	for j := s.n + s.m - 1; j >= 0; j-- { // logicals first, so that they are kept
		if s.state[j] == Basic {
			s.basisList, s.basisColumns = append(s.basisList, int32(j)), append(s.basisColumns, s.columns[j])
		}
	}
	s.basic, s.weight = sized(s.basic, s.m), sized(s.weight, s.m)
	for r := range s.basic {
		s.basic[r] = int32(s.n + r)
	}
	repaired := false
	for k, r := range s.factors.Factorise(s.m, s.basisColumns, s.cancelled) {
		if j := s.basisList[k]; r >= 0 {
			s.basic[r] = j
		} else {
			s.rest(int(j), AtZero)
			repaired = true
		}
	}
	if repaired {
		s.troubles++
	}
	for r, j := range s.basic {
		s.rest(int(j), Basic)
		s.weight[r] = s.savedWeight[j]
	}
	s.factored = true
}

// refresh factorises the basis unless its factors are new.
func (s *Solver) refresh() {
	if !s.factored || s.factors.Updates() > 0 {
		s.factorise()
	}
}

func (s *Solver) worn() bool {
	return s.factors.Updates() >= maxUpdates || s.factors.Updates() >= 20 && s.factors.Bloated()
}

// solveInto adds to target the result of solve on s.work, whose Values are set.
// The right side is normalised first, as the factors drop tiny entries.
func (s *Solver) solveInto(target []float64, solve func(*lu.Vector)) {
	w := &s.work
	w.Reindex()
	largest := 0.0
	for _, i := range w.Index {
		if size := math.Abs(w.Values[i]); size > largest {
			largest = size
		}
	}
	if largest == 0 {
		return
	}
	unit := powerOfTwo(min(log2(largest), 0))
	for _, i := range w.Index {
		w.Values[i] /= unit
	}
	solve(w)
	for _, i := range w.Index {
		target[i] += w.Values[i] * unit
	}
}

// computeValues finds the basic values from the nonbasic ones.
func (s *Solver) computeValues() {
	s.work.Reset(s.m)
	rhs := s.work.Values
	clear(s.rowSize)
	for j, x := range s.x {
		if x != 0 {
			for _, e := range s.columns[j] {
				rhs[e.Index] -= e.Value * x
				s.rowSize[e.Index] += math.Abs(e.Value * x)
			}
		}
	}
	clear(s.value)
	s.solveInto(s.value, s.factors.Solve)
	if s.precise {
		s.refineValues(s.x, s.value)
		for r, j := range s.basic {
			for _, e := range s.columns[j] {
				s.rowSize[e.Index] += math.Abs(e.Value * s.value[r])
			}
		}
	}
	s.infeasible.reset(s.m)
	for r, j := range s.basic {
		s.basicLower[r], s.basicUpper[r] = s.lower[j], s.upper[j]
		s.checkRow(int32(r))
	}
	s.fresh, s.effort = true, s.effort+3*s.n+20*s.m
}

// refineValues corrects the basic values that go with the given nonbasic ones.
func (s *Solver) refineValues(nonbasic, values []float64) {
	s.sums = sized(s.sums, s.m)
	add := func(j int, x float64) {
		if x != 0 {
			for _, e := range s.columns[j] {
				s.sums[e.Index].add(e.Value, x)
			}
		}
	}
	for range refinements {
		clear(s.sums)
		for j, x := range nonbasic {
			add(j, x)
		}
		for r, j := range s.basic {
			add(int(j), values[r])
		}
		s.work.Reset(s.m)
		for i := range s.sums {
			s.work.Values[i] = -s.sums[i].total()
		}
		s.solveInto(values, s.factors.Solve)
	}
}

// solveDuals finds the y that prices each basic variable at its given cost.
func (s *Solver) solveDuals(y []float64, cost func(j int32) float64, refine bool) {
	clear(y)
	s.work.Reset(s.m)
	for r, j := range s.basic {
		s.work.Values[r] = cost(j)
	}
	s.solveInto(y, s.factors.SolveTransposed)
	for step := 0; refine && step < refinements; step++ {
		s.work.Reset(s.m)
		for r, j := range s.basic {
			residual := compensated{high: cost(j)}
			for _, e := range s.columns[j] {
				if y[e.Index] != 0 {
					residual.add(-e.Value, y[e.Index])
				}
			}
			s.work.Values[r] = residual.total()
		}
		s.solveInto(y, s.factors.SolveTransposed)
	}
	for _, j := range s.basic {
		if int(j) >= s.n {
			y[int(j)-s.n] = cost(j)
		}
	}
}

// computeDuals finds the duals and reduced costs for the working costs.
func (s *Solver) computeDuals() {
	s.solveDuals(s.duals, func(j int32) float64 { return s.cost[j] }, s.precise)
	copy(s.reduced, s.cost)
	if s.precise {
		s.subtractPrecisely(s.reduced, s.duals, finalDualTolerance)
	} else {
		for i, y := range s.duals {
			if y != 0 {
				s.reduced[s.n+i] -= y
				for _, e := range s.rows[i] {
					s.reduced[e.Index] -= y * e.Value
				}
			}
		}
	}
	for _, j := range s.basic {
		s.reduced[j] = 0
	}
	s.dualsCurrent = !s.costsAltered && !s.precise
	s.effort += 8*s.n + 20*s.m + s.nonzeros/2
}

// subtractPrecisely takes yᵀ[A I] from d, and zeroes what cannot be told from
// rounding: sums that cancel, and multipliers that matter to no column.
func (s *Solver) subtractPrecisely(d, y []float64, floor float64) {
	s.terms = sized(s.terms, s.n)
	for j := range s.terms {
		s.terms[j] = math.Abs(d[j])
	}
	for i := range y {
		if math.Abs(y[i]) <= floor {
			y[i] = 0
			continue
		}
		for _, e := range s.rows[i] {
			d[e.Index] -= y[i] * e.Value
			s.terms[e.Index] += math.Abs(y[i] * e.Value)
		}
	}
	for j, size := range s.terms {
		if math.Abs(d[j]) <= cancellation*size {
			d[j] = 0
		}
	}
	for i := range y {
		if y[i] != 0 && !s.matters(i, y[i]) {
			y[i] = 0
		}
		d[s.n+i] -= y[i]
	}
}

// matters reports whether multiplier y of row i is felt in some column's sum.
func (s *Solver) matters(i int, y float64) bool {
	for _, e := range s.rows[i] {
		if math.Abs(y*e.Value) > roundoff*s.terms[e.Index] {
			return true
		}
	}
	return len(s.rows[i]) == 0
}

// computeColumn sets column to the tableau column of variable j.
func (s *Solver) computeColumn(j int32) {
	s.column.Reset(s.m)
	for _, e := range s.columns[j] {
		s.column.Add(e.Index, e.Value)
	}
	s.factors.SolveEntering(&s.column)
}

// updateReduced takes a dual step along the pivot row.
func (s *Solver) updateReduced(step float64) {
	if step != 0 {
		lu.SubtractLine(s.reduced, step, s.pivotRow)
	}
}

// moveBasics takes step times direction from the basic values.
func (s *Solver) moveBasics(direction *lu.Vector, step float64) {
	values, tolerance, f := s.value, s.primalTol, &s.infeasible
	change, lower, upper, listed := direction.Values[:len(values)], s.basicLower[:len(values)], s.basicUpper[:len(values)], f.listed[:len(values)]
	list, count := f.list[:len(values)+1], len(f.list)
	for _, r := range direction.Index {
		value := values[r] - step*change[r]
		outside := one(value < lower[r]-tolerance) | one(value > upper[r]+tolerance)
		values[r], list[count], count, listed[r] = value, r, count+int(outside&^listed[r]), listed[r]|outside
	}
	f.list = list[:count]
}

// exchange moves entering by step and swaps it for the basic variable of row r,
// which comes to rest on the given side.
func (s *Solver) exchange(r int, entering int32, step float64, side State) {
	leaving := s.basic[r]
	s.moveBasics(&s.column, step)
	s.value[r] = s.x[entering] + step
	s.basic[r], s.basicLower[r], s.basicUpper[r] = entering, s.lower[entering], s.upper[entering]
	s.checkRow(int32(r))
	s.rest(int(leaving), side)
	s.rest(int(entering), Basic)
	s.factors.Update(r, &s.column)
	s.dualsCurrent = false
	s.iterations++
	solved := len(s.column.Index) + len(s.inverseRow.Index) + len(s.edge.Index)
	s.fresh, s.effort = false, s.effort+500+10*len(s.pivotRow)+6*solved
}
