package simplex

import (
	"math"
	"slices"

	"kaplan/internal/linear"
	"kaplan/internal/lp/lu"
)

// Geometric scaling: Tomlin 1975.

const (
	// The passes end early once no unit moves by more than settledBits.
	scalingPasses, settledBits = 6, 0.05
	// outlierBits limits the pull of one entry on a scale, so that a stray
	// 1e-17 in a cut does not distort its column.
	outlierBits = 8
	// strayEntry, beside its row's largest, is too small for units to explain,
	// like the slope of an exponential far down its tail.
	strayEntry = 1e-20
)

// log2 is the binary logarithm of |x| to within 0.05.
func log2(x float64) float64 {
	return float64(int64(math.Float64bits(math.Abs(x))))/(1<<52) - 1022.957
}

// powerOfTwo rounds a logarithm to a scale, which multiplies without rounding.
func powerOfTwo(log float64) float64 {
	return math.Ldexp(1, int(math.Round(min(max(log, -300), 300))))
}

// scale chooses the units of all variables and builds the scaled matrix, unless
// the solve is cancelled first.
func (s *Solver) scale() {
	s.dropFactors()
	s.unit = s.unit[:0]
	for _, log := range s.columnLogs() {
		s.unit = append(s.unit, powerOfTwo(log))
	}
	for _, row := range s.problem.Rows {
		if s.cancelled() {
			return
		}
		s.unit = append(s.unit, s.rowUnit(row))
	}
	s.magnifySmallBounds()
	total := 0
	for _, row := range s.problem.Rows {
		total += len(row.Index)
	}
	block := make([]lu.Entry, total)
	s.rows = sized(s.rows, s.m)
	for i, row := range s.problem.Rows {
		if s.cancelled() {
			return
		}
		size := len(row.Index)
		s.rows[i], block = s.scaledRow(block[:0:size], row, s.unit[s.n+i]), block[size:]
	}
	s.buildColumns()
	s.scaledRows, s.addedRows, s.costUnit = s.m, 0, 0
}

// columnLogs returns the logarithms of column units that bring the entries
// near one, by alternately centring the rows' and the columns' logarithms.
func (s *Solver) columnLogs() []float64 {
	n := s.n
	logs, pull, count := make([]float64, n), make([]float64, n), make([]float64, n)
	rows := s.rowLogs()
	for pass, moved := 0, math.Inf(1); pass < scalingPasses && moved > settledBits && !s.cancelled(); pass++ {
		for _, entries := range rows {
			centre := 0.0
			for _, e := range entries {
				centre += e.Value + logs[e.Index]
			}
			centre /= float64(len(entries))
			for _, e := range entries {
				off := e.Value + logs[e.Index] - centre
				if pass > 1 && math.Abs(off) > outlierBits {
					off = math.Copysign(outlierBits, off)
				}
				pull[e.Index] += off
				count[e.Index]++
			}
		}
		moved = 0
		for j := range logs {
			step := pull[j] / max(count[j], 1)
			if logs[j], pull[j], count[j] = logs[j]-step, 0, 0; math.Abs(step) > moved {
				moved = math.Abs(step)
			}
		}
	}
	return logs
}

// rowLogs gives the logarithms of the entries of the rows that bear on the columns' units.
func (s *Solver) rowLogs() (rows [][]lu.Entry) {
	total := 0
	for _, row := range s.problem.Rows {
		total += len(row.Index)
	}
	block := make([]lu.Entry, 0, total)
	for i, row := range s.problem.Rows {
		if start := len(block); !s.scaleBinding || s.state[s.n+i] != Basic {
			if block = entryLogs(block, row); len(block) >= start+2 {
				rows = append(rows, block[start:])
			}
		}
	}
	return rows
}

// entryLogs appends the logarithms of the entries of a row that can matter.
func entryLogs(into []lu.Entry, row linear.Row) []lu.Entry {
	largest := 0.0
	for _, a := range row.Value {
		if math.Abs(a) > largest {
			largest = math.Abs(a)
		}
	}
	for k, a := range row.Value {
		if math.Abs(a) > strayEntry*largest {
			into = append(into, lu.Entry{Index: int32(row.Index[k]), Value: log2(a)})
		}
	}
	return into
}

// rowUnit brings the largest scaled entry of a row near one.
func (s *Solver) rowUnit(row linear.Row) float64 {
	largest := 0.0
	for k, j := range row.Index {
		if size := math.Abs(row.Value[k]) * s.unit[j]; size > largest {
			largest = size
		}
	}
	if largest == 0 {
		return 1
	}
	return powerOfTwo(log2(largest))
}

// magnifySmallBounds shrinks all units together when the typical bound is small,
// as tolerances would swallow it. Large bounds are left: they may be stand-ins
// for infinity, and rounding error is allowed for row by row.
func (s *Solver) magnifySmallBounds() {
	var logs []float64
	for j, unit := range s.unit {
		if s.scaleBinding && s.state[j] == Basic {
			continue
		}
		lower, upper := s.givenBounds(j)
		for _, bound := range [2]float64{lower, upper} {
			if size := math.Abs(bound / unit); size > 0 && size < farBound {
				logs = append(logs, log2(size))
			}
		}
	}
	if len(logs) == 0 {
		return
	}
	slices.Sort(logs)
	// The median, unless that is mere rounding beside the largest.
	factor := powerOfTwo(min(max(logs[len(logs)/2], logs[len(logs)-1]-40), 0))
	for j := range s.unit {
		s.unit[j] *= factor
	}
}

// scaleCosts brings the geometric mean of the nonzero costs near one.
func (s *Solver) scaleCosts() {
	sum, count := 0.0, 0.0
	for j, c := range s.problem.Cost {
		if c != 0 {
			sum += log2(c * s.unit[j])
			count++
		}
	}
	s.costUnit = powerOfTwo(sum / max(count, 1))
}

func (s *Solver) scaledRow(into []lu.Entry, row linear.Row, unit float64) []lu.Entry {
	for k, j := range row.Index {
		if value := row.Value[k] * s.unit[j] / unit; value != 0 {
			into = append(into, lu.Entry{Index: int32(j), Value: value})
		}
	}
	return into
}

func (s *Solver) appendScaledRow(row linear.Row) {
	i, unit := int32(len(s.rows)), s.rowUnit(row)
	scaled := s.scaledRow(make([]lu.Entry, 0, len(row.Index)), row, unit)
	for _, e := range scaled {
		s.columns[e.Index] = append(s.columns[e.Index], lu.Entry{Index: i, Value: e.Value})
	}
	s.unit, s.rows = append(s.unit, unit), append(s.rows, scaled)
	s.columns = append(s.columns, []lu.Entry{{Index: i, Value: 1}})
	s.nonzeros += len(scaled)
}

// buildColumns transposes the scaled rows and adds the logicals' unit columns.
func (s *Solver) buildColumns() {
	counts := make([]int, s.n, s.n+s.m)
	s.unfixed.dropCopy()
	s.nonzeros = 0
	for _, row := range s.rows {
		for _, e := range row {
			counts[e.Index]++
		}
		s.nonzeros += len(row)
		counts = append(counts, 1)
	}
	block := make([]lu.Entry, s.nonzeros+s.m)
	s.columns = sized(s.columns, s.n+s.m)
	for j, count := range counts {
		s.columns[j], block = block[:0:count], block[count:]
	}
	for i, row := range s.rows {
		for _, e := range row {
			s.columns[e.Index] = append(s.columns[e.Index], lu.Entry{Index: int32(i), Value: e.Value})
		}
		s.columns[s.n+i] = append(s.columns[s.n+i], lu.Entry{Index: int32(i), Value: 1})
	}
}
