// Package sweep solves a model at several values of one parameter.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"kaplan/importer"
	"kaplan/internal/write/phrase"
	"kaplan/model"
	"kaplan/solver"
)

// MaxPoints bounds a sweep's length: every point's answer is kept in memory.
const MaxPoints = 10_000

// Values gives this many evenly spaced values, both ends included.
func Values(from, to float64, points int) ([]float64, error) {
	switch span := to - from; {
	case math.IsNaN(span) || math.IsInf(span, 0):
		return nil, errors.New("the ends of a sweep must be ordinary numbers")
	case points < 1 || points > MaxPoints:
		return nil, fmt.Errorf("a sweep has from 1 to %d steps", MaxPoints)
	case points == 1 && span != 0:
		return nil, errors.New("a sweep between two values needs at least 2 steps")
	}
	values := make([]float64, points)
	for i := 1; i < points-1; i++ {
		share := float64(i) / float64(points-1)
		values[i] = tidy(from+share*(to-from), max(math.Abs(from), math.Abs(to)))
	}
	values[0], values[points-1] = from, to
	return values, nil
}

// tidy drops the rounding noise in v, so that 0.30000000000000004 is solved and shown as 0.3.
func tidy(v, scale float64) float64 {
	const noise = 1e-15
	if math.Abs(v) < noise*scale {
		return 0
	}
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 14, 64), 64) // it reads its own output
	return v
}

// Axis is a parameter and the values that it takes.
type Axis struct {
	Parameter string
	Values    []float64
}

// Plan says what to sweep.
type Plan struct {
	// Axes has one, or two for every pair of values. The first changes slowest.
	Axes []Axis
	// Follow names a cell, a variable or a constraint to show in place of the objective.
	Follow string
	// Build gives the model with the parameters set. Several goroutines call it at once.
	Build func(setting importer.Options) (*model.Model, error)
	// Options apply to each point, the time limit too.
	Options solver.Options
	// Progress, if set, is called as each point ends: in any order, but one call at a time.
	Progress func(index int, p Point)
}

// Check finds a plan that cannot be run.
func (plan Plan) Check() error {
	switch a := plan.Axes; {
	case len(a) == 2 && strings.EqualFold(a[0].Parameter, a[1].Parameter):
		return errors.New("the two parameters of a sweep must differ")
	case len(a) == 2 && len(a[0].Values)*len(a[1].Values) > MaxPoints:
		return fmt.Errorf("a sweep has at most %d points", MaxPoints)
	}
	return nil
}

// Unsolved gives the plan's result before any point is reached.
func (plan Plan) Unsolved() *Result {
	r := &Result{Axes: plan.Axes, Follow: plan.Follow, Points: []Point{{}}}
	for _, axis := range plan.Axes {
		var points []Point
		for _, p := range r.Points {
			for _, v := range axis.Values {
				points = append(points, Point{Values: append(slices.Clip(p.Values), v), Shown: math.NaN(), Err: ErrNotReached})
			}
		}
		r.Points = points
	}
	return r
}

// Result holds the plan's points, in order.
type Result struct {
	Axes   []Axis
	Follow string
	Points []Point
	// Interrupted says that the sweep was stopped.
	Interrupted bool
}

// Outcome gives the sweep's result in a sentence.
func (r *Result) Outcome() string {
	var statuses []string
	counts := map[string]int{}
	for _, p := range r.Points {
		status := p.Status()
		if errors.Is(p.Err, ErrNotReached) {
			status = "not reached"
		}
		if counts[status]++; counts[status] == 1 {
			statuses = append(statuses, status)
		}
	}
	for i, status := range statuses {
		statuses[i] = strconv.Itoa(counts[status]) + " " + status
	}
	var spans []string
	for _, a := range r.Axes {
		spans = append(spans, fmt.Sprintf("%s from %s to %s", a.Parameter, phrase.Number(a.Values[0]), phrase.Number(a.Values[len(a.Values)-1])))
	}
	return "Sweep of " + strings.Join(spans, ", and of ") + ": " + strings.Join(statuses, ", ") + "."
}

// Subject names what the points show.
func (r *Result) Subject() string { return cmp.Or(r.Follow, "Objective") }

// IsTwoWay says that the points form a table.
func (r *Result) IsTwoWay() bool { return len(r.Axes) == 2 }

// At gives the point of a two-way sweep for a value of each parameter.
func (r *Result) At(first, second int) Point { return r.Points[first*len(r.Axes[1].Values)+second] }

// Label gives a point's settings, such as "budget = 3".
func (r *Result) Label(p Point) string {
	var settings []string
	for k, a := range r.Axes {
		settings = append(settings, a.Parameter+" = "+phrase.Number(p.Values[k]))
	}
	return strings.Join(settings, ", ")
}

// Heat gives the place of a value between the least and the greatest shown, from 0 to 1.
func (r *Result) Heat() func(shown float64) float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, p := range r.Points {
		if phrase.Known(p.Shown) {
			low, high = min(low, p.Shown), max(high, p.Shown)
		}
	}
	const level = 1e-6 // the gap, within which optima do not differ
	return func(shown float64) float64 {
		return (shown - low) / max(high-low, level*math.Abs(high), math.SmallestNonzeroFloat64)
	}
}

// Point is the outcome at one setting. It has a Model and a Result, or else an Err.
type Point struct {
	Values []float64    // one for each axis
	Shown  float64      // the objective, or what is followed; NaN if there is none
	Model  *model.Model // for its names and limits: the formulas are dropped to save memory
	Result *solver.Result
	Err    error
}

// ErrNotReached is the Err of a point that a cancelled sweep never began.
var ErrNotReached = errors.New("the sweep was stopped before this point")

// Faulty is the status of a point at which the model could not be built or solved.
const Faulty solver.Status = "error"

// Status is the solver's status, or Faulty, or Limit for a point that was not reached.
func (p Point) Status() string {
	switch {
	case errors.Is(p.Err, ErrNotReached):
		return string(solver.Limit)
	case p.Err != nil:
		return string(Faulty)
	}
	return string(p.Result.Status)
}

// Objective is the value at the point returned, or NaN if there is none.
func (p Point) Objective() float64 {
	if p.Err != nil || !phrase.HasPoint(p.Result) {
		return math.NaN()
	}
	return p.Result.Objective
}

// Message says why the point is not optimal; it may be empty.
func (p Point) Message() string {
	if p.Err != nil {
		return p.Err.Error()
	}
	return p.Result.Message
}

// Run solves the points in parallel. No point's failure ends the sweep. Cancelling ctx
// keeps what is done, and the best answers of the points under way.
func Run(ctx context.Context, plan Plan) *Result {
	result := plan.Unsolved()
	var (
		taken     atomic.Int64
		reporting sync.Mutex
		workers   sync.WaitGroup
	)
	for range min(runtime.GOMAXPROCS(0), len(result.Points)) {
		workers.Go(func() {
			for i := int(taken.Add(1)) - 1; i < len(result.Points); i = int(taken.Add(1)) - 1 {
				plan.solve(ctx, &result.Points[i])
				if plan.Progress != nil {
					reporting.Lock()
					plan.Progress(i, result.Points[i])
					reporting.Unlock()
				}
			}
		})
	}
	workers.Wait()
	result.Interrupted = ctx.Err() != nil
	return result
}

func (plan Plan) solve(ctx context.Context, p *Point) {
	if ctx.Err() != nil {
		return
	}
	// No caller can recover a panic on a worker's goroutine.
	defer func() {
		if cause := recover(); cause != nil {
			p.Err = fmt.Errorf("Kaplan met a fault of its own: %v", cause)
		}
	}()
	setting := importer.Options{Set: map[string]string{}}
	for k, axis := range plan.Axes {
		setting.Set[axis.Parameter] = strconv.FormatFloat(p.Values[k], 'g', -1, 64)
	}
	var m *model.Model
	var r *solver.Result
	if m, p.Err = plan.Build(setting); p.Err != nil {
		return
	}
	if r, p.Err = solveFromInside(ctx, m, plan.Options); p.Err != nil {
		return
	}
	if phrase.HasPoint(r) {
		if p.Shown, p.Err = followed(m, r, plan.Follow); p.Err != nil {
			return
		}
	}
	names := *m
	names.Graph, names.Source = nil, model.Source{Path: m.Source.Path, Solver: m.Source.Solver}
	p.Model, p.Result = &names, r
}

func followed(m *model.Model, r *solver.Result, name string) (float64, error) {
	if name == "" {
		return r.Objective, nil
	}
	x := make([]float64, len(r.Variables))
	for j, v := range r.Variables {
		if x[j] = v.Value; strings.EqualFold(m.Variables[j].Name, name) {
			return v.Value, nil
		}
	}
	for i, c := range m.Constraints {
		if strings.EqualFold(c.Name, name) {
			return r.Constraints[i].Value, nil
		}
	}
	if m.Source.Sheet == nil {
		return math.NaN(), fmt.Errorf("there is no variable or constraint %q to follow", name)
	}
	return m.Source.Sheet.Value(x, name)
}

// solveFromInside finds an x* if the given one, which suited one value of the parameter,
// is not interior at this one.
func solveFromInside(ctx context.Context, m *model.Model, options solver.Options) (*solver.Result, error) {
	options.Progress = nil
	r, err := solver.Solve(ctx, m, options)
	if err == nil || options.FindInterior || options.Interior != nil && len(options.Interior) != len(m.Variables) {
		return r, err
	}
	options.Interior, options.FindInterior = nil, true
	if r, err = solver.Solve(ctx, m, options); err == nil {
		r.Warnings = append(slices.Clip(r.Warnings), "The given x* is not interior at this value, so Kaplan looked for another.")
	}
	return r, err
}
