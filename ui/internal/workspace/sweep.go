package workspace

import (
	"context"
	"errors"
	"fmt"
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
	Number    int // tells it from every other run and sweep
	Model     *model.Model
	Parameter string
	Points    []sweep.Point // those not yet solved have the Err sweep.ErrNotReached
	Done      int
	Result    *sweep.Result // once it has ended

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
		s.Points = slices.Clone(s.Points) // a chart may be drawing the old ones
	}
	for index, p := range s.arrivals.points {
		if s.Points[index] = p; !errors.Is(p.Err, sweep.ErrNotReached) {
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

// RunSweep solves the model at each value of a parameter. The error is that of a field.
func (w *Workspace) RunSweep(fields SweepFields) error {
	values, err := fields.values()
	if err != nil {
		return err
	}
	w.withModel(func(b *Built, options solver.Options) {
		d, s := b.document, &Sweep{Origin: b.Origin, Model: b.Model, Parameter: strings.TrimSpace(fields.Parameter)}
		s.arrivals.points = map[int]sweep.Point{}
		for _, v := range values {
			s.Points = append(s.Points, sweep.Point{Value: v, Err: sweep.ErrNotReached})
		}
		options.Interior, options.FindInterior = nil, true // one x* need not be inside at every value
		plan := sweep.Plan{Parameter: s.Parameter, Values: values, Options: options, Progress: s.arrive,
			Build: func(value float64) (*model.Model, error) {
				return (*importer.File)(d).Build(sweep.Setting(s.Parameter, value))
			}}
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
	points := s.Points
	columns := []tabular.Column{
		numbers(s.Parameter, func(i int) float64 { return points[i].Value }),
		column("Status", func(i int) tabular.Cell { return pointStatus(points[i]) }),
		numbers("Objective", func(i int) float64 { return points[i].Objective() }),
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

func pointStatus(p sweep.Point) tabular.Cell {
	if errors.Is(p.Err, sweep.ErrNotReached) {
		return tabular.Text("not solved").In(tabular.Quiet)
	}
	return statusCell(solver.Status(p.Status()))
}

// Summary says how far the sweep has come, or what came of it.
func (s *Sweep) Summary() Message {
	if !s.Finished() {
		return Message{fmt.Sprintf("Solved %d of %s…", s.Done, phrase.Count(len(s.Points), "point")), tabular.Plain}
	}
	message := Message{s.Result.Outcome() + " The report will include it.", tabular.Good}
	switch {
	case !slices.ContainsFunc(s.Points, func(p sweep.Point) bool { return p.Status() != string(sweep.Faulty) }):
		return Message{phrase.Sentence(s.Points[0].Message()), tabular.Bad}
	case slices.ContainsFunc(s.Points, func(p sweep.Point) bool { return p.Status() != string(solver.Optimal) }):
		message.Tone = tabular.Doubtful
	}
	return message
}
