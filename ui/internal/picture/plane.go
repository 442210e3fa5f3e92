package picture

import "math"

// Point is a position in the plane of the two variables.
type Point struct{ X, Y float64 }

func pointOf(x []float64) Point { return Point{x[0], x[1]} }

func (p Point) towards(q Point, share float64) Point {
	return Point{p.X + share*(q.X-p.X), p.Y + share*(q.Y-p.Y)}
}

// Box is a rectangle along the axes.
type Box struct{ Min, Max Point }

func (b Box) including(p Point) Box {
	return Box{Point{min(b.Min.X, p.X), min(b.Min.Y, p.Y)}, Point{max(b.Max.X, p.X), max(b.Max.Y, p.Y)}}
}

// Contains says whether p is in the box.
func (b Box) Contains(p Point) bool { return b.including(p) == b }

func (b Box) size() Point { return Point{b.Max.X - b.Min.X, b.Max.Y - b.Min.Y} }

// grown adds this share of the width and of the height on every side.
func (b Box) grown(share float64) Box {
	return Box{b.Min.towards(b.Max, -share), b.Max.towards(b.Min, -share)}
}

// atLeast widens the box about its centre, where it is smaller than size.
func (b Box) atLeast(size Point) Box {
	centre := b.Min.towards(b.Max, 0.5)
	return b.including(Point{centre.X - size.X/2, centre.Y - size.Y/2}).
		including(Point{centre.X + size.X/2, centre.Y + size.Y/2})
}

func (b Box) corners() []Point {
	return []Point{b.Min, {b.Max.X, b.Min.Y}, b.Max, {b.Min.X, b.Max.Y}}
}

// rim gives points evenly spread round the box, this many a side.
func (b Box) rim(perSide int) []Point {
	corners := b.corners()
	var points []Point
	for i, from := range corners {
		for k := range perSide {
			points = append(points, from.towards(corners[(i+1)%len(corners)], float64(k)/float64(perSide)))
		}
	}
	return points
}

// halfPlane is the set of p with normal·p <= limit.
type halfPlane struct {
	normal Point
	limit  float64
}

func (h halfPlane) excess(p Point) float64 { return h.normal.X*p.X + h.normal.Y*p.Y - h.limit }

func (h halfPlane) opposite() halfPlane { return halfPlane{Point{-h.normal.X, -h.normal.Y}, -h.limit} }

// clip gives the part of a convex polygon that is in the half-plane. It allows for
// rounding, so that the two halves of an equality leave a segment and not nothing.
func (h halfPlane) clip(polygon []Point) []Point {
	const rounding = 1e-12
	inside := func(p Point) bool {
		return h.excess(p) <= rounding*(math.Abs(h.normal.X*p.X)+math.Abs(h.normal.Y*p.Y))
	}
	var kept []Point
	for i, p := range polygon {
		q := polygon[(i+1)%len(polygon)]
		if inside(p) {
			kept = append(kept, p)
		}
		if inside(p) != inside(q) {
			kept = append(kept, h.crossing(p, q))
		}
	}
	return kept
}

func (h halfPlane) crossing(p, q Point) Point {
	return p.towards(q, min(1, max(0, h.excess(p)/(h.excess(p)-h.excess(q)))))
}

// edge gives the two ends of the half-plane's boundary within the box, or nil if it misses.
func (h halfPlane) edge(b Box) []Point {
	corners := b.corners()
	var ends []Point
	for i, p := range corners {
		if q := corners[(i+1)%len(corners)]; (h.excess(p) > 0) != (h.excess(q) > 0) {
			ends = append(ends, h.crossing(p, q))
		}
	}
	return ends
}

func clipAll(polygon []Point, by []halfPlane) []Point {
	for _, h := range by {
		polygon = h.clip(polygon)
	}
	return polygon
}
