package program

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"kaplan/internal/expr"
	"kaplan/internal/linalg/dense"
)

// Witness is a segment that shows a function not to be convex.
type Witness struct{ From, To []float64 }

const (
	witnessPoints = 60
	// mostLandmarks is how many terms have their own points tried.
	mostLandmarks = 40
	// largestHessian is the most variables for which a direction of negative curvature is computed.
	largestHessian = 2500
)

// witnessSearch works on one function, and moves only its variables.
type witnessSearch struct {
	program *Program
	tape    *expr.Tape
	own     []int
	quasi   bool
	x       []float64
	margin  float64
}

// Witness looks for a segment on which the function rises above its chord or, for quasi,
// above both its ends. It returns nil if it finds none.
func (p *Program) Witness(ctx context.Context, function expr.Node, quasi bool) *Witness {
	w := witnessSearch{program: p, tape: p.Space.Compile(function), quasi: quasi, x: p.Inside(nil, 1), margin: witnessMargin}
	if w.own = w.tape.Gradient(0).Index; len(w.own) == 0 {
		return nil
	}
	random, centre := rand.New(rand.NewPCG(1967, uint64(len(w.own)))), slices.Clone(w.x)
	if found := w.sample(ctx, random, centre); found != nil {
		return found
	}
	for _, landmark := range p.Landmarks(function) {
		if found := w.zoom(ctx, random, landmark, narrowestWell, 10); found != nil {
			return found
		}
	}
	w.margin = farWitnessMargin
	return w.zoom(ctx, random, centre, 100, farthestWitness)
}

// Landmarks gives points of the box at which terms of a function may have a narrow pole or well.
func (p *Program) Landmarks(function expr.Node) [][]float64 {
	landmarks := p.Space.Landmarks(function)
	points := make([][]float64, min(len(landmarks), mostLandmarks))
	for i := range points {
		x := p.Inside(nil, 1)
		for range 10 { // project onto each form's zero in turn
			for _, form := range landmarks[i*len(landmarks)/len(points)] {
				form.AddTo(x, -(form.Dot(x)+form.Offset)/dense.Dot(form.Value, form.Value))
			}
		}
		points[i] = p.Inside(x, 0)
	}
	return points
}

// zoom tries segments from a point, of every length between two multiples of the variables' sizes.
func (w *witnessSearch) zoom(ctx context.Context, random *rand.Rand, from []float64, shortest, longest float64) *Witness {
	at, direction := make([]float64, len(w.own)), make([]float64, len(w.own))
	box := w.program.Space
	for scale := shortest; scale < longest && ctx.Err() == nil; scale *= 3 {
		for k, j := range w.own {
			at[k], direction[k] = from[j], w.program.Sizes()[j]*(2*random.Float64()-1)
			if end := at[k] + scale*direction[k]; end < box.Lower[j] || end > box.Upper[j] {
				direction[k] = -direction[k]
			}
			if end := at[k] + scale*direction[k]; end < box.Lower[j] || end > box.Upper[j] {
				direction[k] = 0
			}
		}
		if found := w.examine(at, direction, scale); found != nil {
			return found
		}
	}
	return nil
}

// sample tries seeded points at many scales, each along random directions and the one in
// which the Hessian curves down.
func (w *witnessSearch) sample(ctx context.Context, random *rand.Rand, centre []float64) *Witness {
	p := w.program
	for trial := 0; trial < witnessPoints && ctx.Err() == nil; trial++ {
		at, toward := make([]float64, len(w.own)), make([]float64, len(w.own))
		single := make([]float64, len(w.own))
		for k, j := range w.own {
			at[k] = p.Sample(random, j, centre[j], trial)
			toward[k] = p.Sample(random, j, centre[j], trial) - at[k]
		}
		k := random.IntN(len(w.own))
		single[k] = toward[k]
		directions := [][]float64{toward, single}
		// A large Hessian is costly, so it is tried at fewer points.
		if size := len(w.own); size <= largestHessian && trial*size < 4*largestHessian {
			directions = append(directions, w.downward(ctx, at))
		}
		for _, direction := range directions {
			for scale := 1.0; direction != nil && scale > shortestSample; scale /= 6 {
				if found := w.examine(at, direction, scale); found != nil {
					return found
				}
			}
		}
	}
	return nil
}

// Sample draws a value for variable j within its bounds: anywhere between them on every
// other trial, and else near centre, at a scale that varies with the trial.
func (p *Program) Sample(random *rand.Rand, j int, centre float64, trial int) float64 {
	derivedLower, derivedUpper := p.DerivedBox()
	lower, upper := derivedLower[j], derivedUpper[j]
	spread := max(p.Sizes()[j], math.Abs(centre)) * [...]float64{1, 3, 0.3, 10, 0.03, 100}[trial/2%6]
	if trial%2 == 0 || upper-lower > hugeBound {
		centre = min(max(centre, lower), upper)
		lower, upper = max(lower, centre-spread), min(upper, centre+spread)
	}
	return lower + random.Float64()*(upper-lower)
}

// valueAt is NaN outside the box or the function's domain.
func (w *witnessSearch) valueAt(at, direction []float64, step float64) float64 {
	box := w.program.Space
	for k, j := range w.own {
		if w.x[j] = at[k] + step*direction[k]; w.x[j] < box.Lower[j] || w.x[j] > box.Upper[j] {
			return math.NaN()
		}
	}
	if !w.tape.Evaluate(w.x) {
		return math.NaN()
	}
	return w.tape.Value(0)
}

func (w *witnessSearch) examine(at, direction []float64, scale float64) *Witness {
	const points = 9
	var values [points]float64
	step := func(i int) float64 { return scale * float64(i-points/2) / (points / 2) }
	size := 0.0
	for i := range values {
		if values[i] = w.valueAt(at, direction, step(i)); !math.IsNaN(values[i]) {
			size = max(size, w.tape.Size(0))
		}
	}
	for half := points / 2; half > 0; half-- {
		for middle := half; middle+half < points; middle++ {
			a, b := values[middle-half], values[middle+half]
			ceiling := (a + b) / 2
			if w.quasi {
				ceiling = max(a, b)
			}
			if values[middle] > ceiling+w.margin*size {
				w.valueAt(at, direction, step(middle-half))
				from := slices.Clone(w.x)
				w.valueAt(at, direction, step(middle+half))
				return &Witness{from, slices.Clone(w.x)}
			}
		}
	}
	return nil
}

// downward gives a direction of negative curvature, along the level set for quasi; or nil.
func (w *witnessSearch) downward(ctx context.Context, at []float64) []float64 {
	if math.IsNaN(w.valueAt(at, at, 0)) || !w.tape.Differentiate() {
		return nil
	}
	n, sizes := len(at), w.program.Sizes()
	hessian, gradient := w.tape.DenseHessian(), w.tape.Gradient(0).Value
	steepness, bend := 0.0, 0.0
	for k, j := range w.own {
		slope := gradient[k] * sizes[j]
		steepness += slope * slope
		for l, i := range w.own {
			bend = max(bend, math.Abs(hessian[k*n+l])*sizes[i]*sizes[j])
		}
	}
	if w.quasi && steepness > 0 { // a steep wall across the gradient leaves only the level directions
		dense.AddGram(hessian, n, gradient, []float64{levelWall * bend / steepness})
	}
	_, direction := dense.Semidefinite(ctx, hessian, n)
	longest := 0.0
	for k, d := range direction {
		longest = max(longest, math.Abs(d)/max(sizes[w.own[k]], math.Abs(at[k])))
	}
	for k := range direction {
		direction[k] /= longest
	}
	return direction
}
