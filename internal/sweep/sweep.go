// Package sweep solves a model at several values of one parameter.
package sweep

import (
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

// Plan says what to sweep.
type Plan struct {
	Parameter string
	Values    []float64
	// Build gives the model at one value. Several goroutines call it at once.
	Build func(value float64) (*model.Model, error)
	// Options apply to each point, the time limit too.
	Options solver.Options
	// Progress, if set, is called as each point ends: in any order, but one call at a time.
	Progress func(index int, p Point)
}

// Result holds one point for each of the plan's values, in order.
type Result struct {
	Parameter string
	Points    []Point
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
	if len(statuses) == 0 {
		return "Sweep of " + r.Parameter + ": no points."
	}
	return fmt.Sprintf("Sweep of %s from %s to %s: %s.", r.Parameter, phrase.Number(r.Points[0].Value),
		phrase.Number(r.Points[len(r.Points)-1].Value), strings.Join(statuses, ", "))
}

// Point is the outcome at one value. It has a Model and a Result, or else an Err.
type Point struct {
	Value  float64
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
	result := &Result{Parameter: plan.Parameter, Points: make([]Point, len(plan.Values))}
	var (
		taken     atomic.Int64
		reporting sync.Mutex
		workers   sync.WaitGroup
	)
	for range min(runtime.GOMAXPROCS(0), len(plan.Values)) {
		workers.Go(func() {
			for i := int(taken.Add(1)) - 1; i < len(plan.Values); i = int(taken.Add(1)) - 1 {
				result.Points[i] = plan.solve(ctx, plan.Values[i])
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

func (plan Plan) solve(ctx context.Context, value float64) (p Point) {
	if ctx.Err() != nil {
		return Point{Value: value, Err: ErrNotReached}
	}
	// No caller can recover a panic on a worker's goroutine.
	defer func() {
		if cause := recover(); cause != nil {
			p = Point{Value: value, Err: fmt.Errorf("Kaplan met a fault of its own: %v", cause)}
		}
	}()
	m, err := plan.Build(value)
	if err != nil {
		return Point{Value: value, Err: err}
	}
	r, err := solveFromInside(ctx, m, plan.Options)
	if err != nil {
		return Point{Value: value, Err: err}
	}
	names := *m
	names.Graph, names.Source = nil, model.Source{Path: m.Source.Path, Solver: m.Source.Solver}
	return Point{Value: value, Model: &names, Result: r}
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

// Setting gives the options that build the model for one value of a parameter.
func Setting(parameter string, value float64) importer.Options {
	return importer.Options{Set: map[string]string{parameter: strconv.FormatFloat(value, 'g', -1, 64)}}
}
