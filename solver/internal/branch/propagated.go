package branch

import (
	"math"
	"slices"
)

// Rounding with propagation, and no LP in between: Gamrath, Berthold, Heinz and Winkler 2019.

// roundBothWays tries the nearest whole numbers, which suits a cover, and those that break the rows least, which suits a fixed charge.
func (s *search) roundBothWays() {
	s.roundAndPropagate(s.x, (*roundedPoint).nearest)
	s.roundAndPropagate(s.x, (*roundedPoint).gentlest)
}

// roundAndPropagate rounds the integer columns one by one, the most nearly whole first.
func (s *search) roundAndPropagate(x []float64, whole func(r *roundedPoint, j int) float64) {
	d := s.domain
	defer d.undo(len(d.trail))
	order := make([]scored[int], len(s.integers))
	for k, j := range s.integers {
		order[k] = scored[int]{j, -distanceToWhole(x[j])}
	}
	sortBestFirst(order)
	r, limit := newRoundedPoint(d, x), d.work+probingWork/3+20*d.nonzeros
	s.spent += 8*d.nonzeros + 100*len(order)
	for _, entry := range order {
		j, mark := entry.item, len(d.trail)
		near := min(max(whole(r, j), d.lower[j]), d.upper[j])
		if !d.impose(bounds{j, near, near}) {
			d.undo(mark)
			side := r.point[j] - near
			if side == 0 && near == d.upper[j] {
				side = -1
			}
			near += math.Copysign(1, side)
			if !d.impose(bounds{j, near, near}) {
				return
			}
		}
		if r.move(j, near); d.work > limit {
			return
		}
	}
	if s.Curves == nil { // a completion would add cuts under the caller's feet
		s.offer(r.point)
	}
}

// roundedPoint is a point on its way to whole numbers.
type roundedPoint struct {
	*domain
	point            []float64
	activity, length []float64 // by row
}

func newRoundedPoint(d *domain, x []float64) *roundedPoint {
	r := &roundedPoint{domain: d, point: slices.Clone(x)}
	for _, row := range d.rows {
		r.activity, r.length = append(r.activity, row.Activity(x)), append(r.length, norm(row))
	}
	return r
}

func (r *roundedPoint) nearest(j int) float64 { return math.Round(r.point[j]) }

func (r *roundedPoint) gentlest(j int) float64 {
	x := r.point[j]
	near := math.Round(x)
	if other := near + math.Copysign(1, x-near); distanceToWhole(x) > wholeTolerance && r.damage(j, other) < r.damage(j, near) {
		return other
	}
	return near
}

// damage is how far outside its rows a column's move would leave the point.
func (r *roundedPoint) damage(j int, to float64) (sum float64) {
	for _, e := range r.columns[j] {
		if row, activity := &r.rows[e.row], r.activity[e.row]+e.value*(to-r.point[j]); e.row < r.firm {
			sum += max(activity-row.Upper, row.Lower-activity, 0) / r.length[e.row]
		}
	}
	return sum
}

func (r *roundedPoint) move(j int, to float64) {
	for _, e := range r.columns[j] {
		r.activity[e.row] += e.value * (to - r.point[j])
	}
	r.point[j] = to
}

// roundByLocks needs no LP's point. It sends each column to the bound that fewer rows mind, which opens every site and builds every link.
func (s *search) roundByLocks() (goOn bool) {
	d, x := s.domain, make([]float64, len(s.x))
	for _, j := range s.integers {
		if below, above := d.locks(j); above <= below && d.upper[j] < hugeBound {
			x[j] = d.upper[j]
		} else if d.lower[j] > -hugeBound {
			x[j] = d.lower[j]
		}
	}
	s.roundAndPropagate(x, (*roundedPoint).nearest)
	if s.best == nil { // the scout's turn is as long
		s.spent += 100 * d.nonzeros
	}
	return true
}
