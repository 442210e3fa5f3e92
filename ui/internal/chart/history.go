package chart

import (
	"math"

	"kaplan/internal/write/phrase"
	"kaplan/solver"
	"kaplan/ui/internal/picture"
)

const (
	// mostPoints is more than a chart is pixels wide.
	mostPoints = 1000
	// mostDots is how many points a line may have and still be dotted.
	mostDots = 40
	// tameFactor is how many times their own size from the later bounds an early one may be.
	tameFactor = 3
	// leastGap is where a gap of zero is drawn on the log axis, at the lowest.
	leastGap = 1e-16
	// clearance is the share of an axis left free at each end.
	clearance = 0.06
)

// History is one method's run.
type History struct {
	Name  string
	Ink   Ink
	Steps []solver.Step
}

func upperBound(s solver.Step) float64 { return s.UpperBound }
func lowerBound(s solver.Step) float64 { return s.LowerBound }

// Bounds charts the two bounds of one solve, with the room between them shaded.
func Bounds(steps []solver.Step) Figure {
	f := boundsFigure([]History{{Steps: steps}})
	var band []picture.Point
	upper, lower := series(steps, upperBound), series(steps, lowerBound)
	if len(upper) > 0 && len(lower) > 0 {
		from := max(upper[0].X, lower[0].X)
		for _, p := range upper {
			if p.X >= from {
				band = append(band, p)
			}
		}
		for i := len(lower) - 1; i >= 0 && lower[i].X >= from; i-- {
			band = append(band, lower[i])
		}
	}
	f.Marks = []Mark{{Shape: Shading, Ink: Grey, Points: band}}
	f.addLine(Mark{"Upper bound", Line, Orange, upper})
	f.addLine(Mark{"Lower bound", Line, Blue, lower})
	return f
}

// CompareBounds overlays several methods' bounds: upper ones solid, lower ones dashed.
func CompareBounds(runs []History) Figure {
	f := boundsFigure(runs)
	for _, run := range runs {
		f.addLine(Mark{run.Name, Line, run.Ink, series(run.Steps, upperBound)})
		f.addLine(Mark{"", Dashes, run.Ink, series(run.Steps, lowerBound)})
	}
	return f
}

func boundsFigure(runs []History) Figure {
	var shown span
	for _, run := range runs {
		low, high := tameRange(run.Steps)
		for _, s := range run.Steps {
			for _, bound := range []float64{s.LowerBound, s.UpperBound} {
				if bound >= low && bound <= high {
					shown.add(bound)
				}
			}
		}
	}
	f := Figure{XLabel: "Iteration", YLabel: "Objective", CountsX: true, View: box(iterations(runs), shown.padded())}
	if shown.count == 0 {
		f.Absent = "No bounds yet."
	}
	return f
}

// tameRange leaves out early bounds that are so far from the later ones that showing
// them would flatten the rest.
func tameRange(steps []solver.Step) (low, high float64) {
	var later span
	for _, s := range steps[(len(steps)+3)/4:] {
		later.add(s.LowerBound, s.UpperBound)
	}
	room := tameFactor * max(math.Abs(later.low), math.Abs(later.high))
	if room == 0 {
		return math.Inf(-1), math.Inf(1)
	}
	return later.low - room, later.high + room
}

// Gaps charts each run's gap on a log axis, with the gap asked for.
func Gaps(runs []History, target float64) Figure {
	f := Figure{XLabel: "Iteration", YLabel: "Relative gap", CountsX: true, GapY: true, Absent: "The gap is known once there are two bounds."}
	target = max(target, leastGap)
	var powers span
	powers.add(math.Log10(target), math.Log10(target)+2)
	for _, run := range runs {
		points := series(run.Steps, func(s solver.Step) float64 { return max(s.Gap, target/100) })
		for _, p := range points {
			powers.add(math.Log10(p.Y))
			f.Absent = ""
		}
		f.addLine(Mark{run.Name, Line, run.Ink, points})
	}
	across, powers := iterations(runs), powers.padded()
	f.View = box(across, span{low: math.Pow(10, powers.low), high: min(math.Pow(10, powers.high), 1/leastGap)})
	f.Marks = append(f.Marks, Mark{"Gap asked for", Dashes, Grey, []picture.Point{{X: across.low, Y: target}, {X: across.high, Y: target}}})
	return f
}

func (f *Figure) addLine(line Mark) {
	f.Marks = append(f.Marks, line)
	if len(line.Points) <= mostDots {
		f.Marks = append(f.Marks, Mark{Shape: Dots, Ink: line.Ink, Points: line.Points})
	}
}

// series gives the known values by iteration, thinned, the first and the last always among them.
func series(steps []solver.Step, value func(solver.Step) float64) []picture.Point {
	every := len(steps)/mostPoints + 1
	var points []picture.Point
	for i, s := range steps {
		if phrase.Known(value(s)) && (i%every == 0 || i == len(steps)-1 || len(points) == 0) {
			points = append(points, picture.Point{X: float64(s.Iteration), Y: value(s)})
		}
	}
	return points
}

func iterations(runs []History) span {
	var s span
	for _, run := range runs {
		if len(run.Steps) > 0 {
			s.add(float64(run.Steps[0].Iteration), float64(run.Steps[len(run.Steps)-1].Iteration))
		}
	}
	if s.high == s.low {
		s.add(0, s.high+1)
	}
	room := (s.high - s.low) * clearance / 3
	return span{low: s.low - room, high: s.high + room}
}

// span is the range of some numbers.
type span struct {
	low, high float64
	count     int
}

// add takes in the values that can be drawn.
func (s *span) add(values ...float64) {
	const largest = 1e150 // plot's tick search squares the range
	for _, v := range values {
		if !(math.Abs(v) < largest) {
			continue
		}
		if s.count++; s.count == 1 {
			s.low, s.high = v, v
		}
		s.low, s.high = min(s.low, v), max(s.high, v)
	}
}

// padded leaves room at both ends, and enough width for the ticks' labels to differ.
func (s span) padded() span {
	const narrowest, smallest = 1e-4, 1e-100
	room := max((s.high-s.low)*clearance, narrowest*max(math.Abs(s.low), math.Abs(s.high)))
	if room < smallest {
		room = 1
	}
	return span{s.low - room, s.high + room, s.count}
}

func box(x, y span) picture.Box {
	return picture.Box{Min: picture.Point{X: x.low, Y: y.low}, Max: picture.Point{X: x.high, Y: y.high}}
}
