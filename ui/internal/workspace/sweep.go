package workspace

import (
	"context"
	"errors"
	"fmt"
	"image/color"
	"slices"
	"strconv"
	"strings"
	"sync"

	"kaplan/importer"
	"kaplan/internal/sweep"
	"kaplan/internal/write/phrase"
	"kaplan/model"
	"kaplan/solver"
	"kaplan/ui/internal/tabular"
)

// SweepFields is a sweep as the user typed it.
type SweepFields struct{ Parameter, From, To, Steps string }

// Sweep is a what-if study, under way or ended.
type Sweep struct {
	Origin
	Number int // tells it from every other run and sweep
	Model  *model.Model
	SoFar  *sweep.Result // its points not yet solved have the Err sweep.ErrNotReached
	Done   int
	Result *sweep.Result // once it has ended

	arrivals struct {
		sync.Mutex
		points map[int]sweep.Point
	}
}

// Finished says whether the sweep has ended.
func (s *Sweep) Finished() bool { return s != nil && s.Result != nil }

func (s *Sweep) arrive(index int, p sweep.Point) {
	s.arrivals.Lock()
	defer s.arrivals.Unlock()
	s.arrivals.points[index] = p
}

func (s *Sweep) collect() {
	if s == nil {
		return
	}
	s.arrivals.Lock()
	defer s.arrivals.Unlock()
	if len(s.arrivals.points) > 0 {
		s.SoFar = new(*s.SoFar)
		s.SoFar.Points = slices.Clone(s.SoFar.Points) // a chart may be drawing the old ones
	}
	for index, p := range s.arrivals.points {
		if s.SoFar.Points[index] = p; !errors.Is(p.Err, sweep.ErrNotReached) {
			s.Done++
		}
	}
	clear(s.arrivals.points)
}

// SweepParameters lists the first of the model's parameters that are single numbers.
func (w *Workspace) SweepParameters() []string {
	const most = 200 // for a menu; any other can be typed
	var names []string
	if m := w.Model(); m != nil {
		for _, p := range m.Parameters {
			if len(p.Values) == 1 && len(names) < most {
				names = append(names, p.Name)
			}
		}
	}
	return names
}

// SweepAround suggests a sweep from half a parameter's value to one and a half times it.
func (w *Workspace) SweepAround(name string) (SweepFields, bool) {
	if s := w.SuggestedSweep; s.Parameter != "" && strings.EqualFold(name, s.Parameter) {
		return s, true
	}
	for _, p := range w.Model().Parameters {
		if len(p.Values) == 1 && strings.EqualFold(p.Name, name) {
			from, to := min(0.5*p.Values[0], 1.5*p.Values[0]), max(0.5*p.Values[0], 1.5*p.Values[0])
			if from == to {
				to = 1
			}
			short := func(v float64) string { return strconv.FormatFloat(v, 'g', 10, 64) }
			return SweepFields{p.Name, short(from), short(to), "11"}, true
		}
	}
	return SweepFields{}, false
}

func (f SweepFields) values() ([]float64, error) {
	if strings.TrimSpace(f.Parameter) == "" {
		return nil, errors.New("choose a parameter to vary")
	}
	from, err := parseNumber(f.From)
	if err != nil {
		return nil, fmt.Errorf("From: %w", err)
	}
	to, err := parseNumber(f.To)
	if err != nil {
		return nil, fmt.Errorf("To: %w", err)
	}
	steps, err := strconv.Atoi(strings.TrimSpace(f.Steps))
	if err != nil {
		return nil, fmt.Errorf("Points: %q is not a whole number", f.Steps)
	}
	return sweep.Values(from, to, steps)
}

// RunSweep solves the model at each value of one parameter or two, and follows a cell if one is named.
// The error is that of a field.
func (w *Workspace) RunSweep(follow string, axes ...SweepFields) error {
	plan := sweep.Plan{Follow: strings.TrimSpace(follow)}
	for _, fields := range axes {
		values, err := fields.values()
		if err != nil {
			return err
		}
		plan.Axes = append(plan.Axes, sweep.Axis{Parameter: strings.TrimSpace(fields.Parameter), Values: values})
	}
	if err := plan.Check(); err != nil {
		return err
	}
	w.withModel(func(b *Built, options solver.Options) {
		d, s := b.document, &Sweep{Origin: b.Origin, Model: b.Model, SoFar: plan.Unsolved()}
		s.arrivals.points = map[int]sweep.Point{}
		options.Interior, options.FindInterior = nil, true // one x* need not be inside at every value
		plan.Options, plan.Progress = options, s.arrive
		plan.Build = func(setting importer.Options) (*model.Model, error) { return (*importer.File)(d).Build(setting) }
		w.numbered++
		w.Sweep, s.Number = s, w.numbered
		start(w, &w.tasks.sweeping, func(ctx context.Context) (*sweep.Result, error) { return sweep.Run(ctx, plan), nil },
			func(result *sweep.Result, err error) {
				s.collect()
				if s.Result = result; err != nil {
					w.Sweep = nil
					w.OnError(err)
				}
			})
	})
	return nil
}

// Table lists each point with its status, its objective and its solution.
func (s *Sweep) Table() tabular.Table {
	if s == nil {
		return tabular.Table{}
	}
	points := s.SoFar.Points
	var columns []tabular.Column
	for k, axis := range s.SoFar.Axes {
		columns = append(columns, numbers(axis.Parameter, func(i int) float64 { return points[i].Values[k] }))
	}
	columns = append(columns, column("Status", func(i int) tabular.Cell { return pointStatus(points[i]) }),
		numbers("Objective", func(i int) float64 { return points[i].Objective() }))
	if s.SoFar.Follow != "" {
		columns = append(columns, numbers(s.SoFar.Follow, func(i int) float64 { return points[i].Shown }))
	}
	if slices.ContainsFunc(points, func(p sweep.Point) bool { return p.Err != nil && !errors.Is(p.Err, sweep.ErrNotReached) }) {
		columns = append(columns, words("Note", func(i int) string { return points[i].Message() }))
	}
	table := tabular.Of(len(points), columns...)
	fixed := table
	table.Columns += len(s.Model.Variables)
	table.Heading = func(c int) string {
		if c < fixed.Columns {
			return fixed.Heading(c)
		}
		return s.Model.Variables[c-fixed.Columns].Name
	}
	table.Cell = func(row, c int) tabular.Cell {
		switch p := points[row]; {
		case c < fixed.Columns:
			return fixed.Cell(row, c)
		case phrase.Known(p.Objective()) && c-fixed.Columns < len(p.Result.Variables):
			return tabular.Number(p.Result.Variables[c-fixed.Columns].Value)
		}
		return tabular.Cell{}
	}
	return table
}

// HeatMap has a row for each value of a two-way sweep's first parameter, and is stronger where the figure is higher.
func (s *Sweep) HeatMap() tabular.Table {
	swept, heat := s.SoFar, s.SoFar.Heat()
	down, across := swept.Axes[0], swept.Axes[1]
	columns := []tabular.Column{numbers(down.Parameter, func(i int) float64 { return down.Values[i] })}
	for k, v := range across.Values {
		columns = append(columns, column(phrase.Number(v), func(i int) tabular.Cell {
			p := swept.At(i, k)
			if !phrase.Known(p.Shown) {
				return pointStatus(p)
			}
			shown, depth := tabular.Number(p.Shown), heat(p.Shown)
			shown.Look = &tabular.Look{Fill: color.NRGBA{R: uint8(245 - 155*depth), G: uint8(249 - 94*depth), B: uint8(254 - 24*depth), A: 255}}
			if p.Status() != string(solver.Optimal) {
				shown.Text += " ?"
			}
			return shown
		}))
	}
	return tabular.Of(len(down.Values), columns...)
}

// Followable lists the first of the names that a sweep can follow.
func (w *Workspace) Followable() []string {
	const most = 100 // of each kind, for a menu
	m := w.Model()
	var names []string
	for _, v := range m.Variables[:min(len(m.Variables), most)] {
		names = append(names, v.Name)
	}
	for _, c := range m.Constraints[:min(len(m.Constraints), most)] {
		names = append(names, c.Name)
	}
	return names
}

func pointStatus(p sweep.Point) tabular.Cell {
	if errors.Is(p.Err, sweep.ErrNotReached) {
		return tabular.Text("not solved").In(tabular.Quiet)
	}
	return statusCell(solver.Status(p.Status()))
}

// Summary says how far the sweep has come, or what came of it.
func (s *Sweep) Summary() Message {
	if !s.Finished() {
		return Message{fmt.Sprintf("Solved %d of %s…", s.Done, phrase.Count(len(s.SoFar.Points), "point")), tabular.Plain}
	}
	message := Message{s.Result.Outcome() + " The report will include it.", tabular.Good}
	switch {
	case !slices.ContainsFunc(s.SoFar.Points, func(p sweep.Point) bool { return p.Status() != string(sweep.Faulty) }):
		return Message{phrase.Sentence(s.SoFar.Points[0].Message()), tabular.Bad}
	case slices.ContainsFunc(s.SoFar.Points, func(p sweep.Point) bool { return p.Status() != string(solver.Optimal) }):
		message.Tone = tabular.Doubtful
	}
	return message
}
