package workspace

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"kaplan/internal/write/phrase"
	"kaplan/model"
	"kaplan/solver"
	"kaplan/ui/internal/tabular"
)

// Source says where x* comes from.
type Source int

// The sources.
const (
	Found Source = iota
	FromFile
	Typed
)

// Interior is the point x* and how it stands.
type Interior struct {
	Source Source
	// Point has a value for each variable, or is nil until one is found. It is replaced, never changed.
	Point      []float64
	Inspection *solver.Inspection // of Point; nil until it is known
	Err        error              // why there is no point, or why it could not be moved

	model    *model.Model
	chosen   bool // by the user, so that the file's x* does not overrule it
	revision int
}

func (in *Interior) choose(options *solver.Options) {
	options.FindInterior = in.Source == Found
	if in.Source == Typed {
		options.Interior = in.Point
	}
}

// HasInterior says whether the model comes with an x*.
func HasInterior(m *model.Model) bool {
	return m != nil && slices.ContainsFunc(m.Variables, func(v model.Variable) bool { return !math.IsNaN(v.Interior) })
}

// resetInterior fits x* to a new model. Typed values follow their variables' names.
func (w *Workspace) resetInterior() {
	in, m := &w.Interior, w.Model()
	if m == nil {
		return
	}
	old, typed := in.model, in.Point
	in.model = m
	switch {
	case in.Source == Typed:
		byName := make(map[string]float64, len(typed))
		for i, v := range typed {
			byName[old.Variables[i].Name] = v
		}
		w.setPoint(Typed, pointOf(m, func(v model.Variable) float64 { return byName[v.Name] }))
	case HasInterior(m) && (in.Source == FromFile || !in.chosen):
		w.setPoint(FromFile, pointOf(m, func(v model.Variable) float64 { return v.Interior }))
	default:
		w.setPoint(Found, nil)
	}
}

func pointOf(m *model.Model, value func(model.Variable) float64) []float64 {
	point := make([]float64, len(m.Variables))
	for i, v := range m.Variables {
		point[i] = value(v)
	}
	return point
}

func (w *Workspace) setPoint(source Source, point []float64) {
	in := &w.Interior
	if source != Found || in.Source != Found {
		in.revision++
	}
	in.Source, in.Point, in.Inspection, in.Err = source, point, nil, nil
	w.tasks.finding.abandon()
	w.tasks.inspecting.abandon()
}

// SetSource changes where x* comes from. Typing starts from the point that is shown.
func (w *Workspace) SetSource(source Source) {
	in := &w.Interior
	if in.model == nil || source == in.Source {
		return
	}
	in.Source, in.chosen = source, true
	in.revision++
	if source == Typed {
		w.setPoint(Typed, w.editablePoint())
	} else {
		w.resetInterior()
	}
	w.changed()
}

// editablePoint copies the point, with the value nearest zero for whatever is missing.
func (w *Workspace) editablePoint() []float64 {
	point := pointOf(w.Interior.model, func(v model.Variable) float64 { return min(max(0, v.Lower), v.Upper) })
	for i, v := range w.Interior.Point {
		if phrase.Known(v) {
			point[i] = v
		}
	}
	return point
}

// TypeInterior sets the values of x* from one variable on, from a row or a column of cells.
func (w *Workspace) TypeInterior(first int, rows [][]string) {
	texts := slices.Concat(rows...)
	if len(rows) > 1 && len(texts) > len(rows) {
		w.OnError(errors.New("x* takes one row or one column of numbers"))
		return
	}
	point := w.editablePoint()
	for i, text := range texts[:min(len(texts), len(point)-first)] {
		if strings.TrimSpace(text) == "" {
			text = "0"
		}
		var err error
		if point[first+i], err = parseNumber(text); err != nil {
			w.OnError(err)
			return
		}
	}
	w.Interior.chosen = true
	w.setPoint(Typed, point)
	w.changed()
}

// ShowInterior finds and inspects x* if that is still to do. Only the screen that
// shows the point calls it; a solve looks after its own.
func (w *Workspace) ShowInterior() {
	in := &w.Interior
	m, point := in.model, in.Point
	switch {
	case m == nil || in.Err != nil || in.Inspection != nil || w.InteriorBusy():
	case point == nil:
		w.findInterior(Found, nil)
	case slices.ContainsFunc(point, math.IsNaN):
		in.Err = errors.New("the file gives x* for only some of the variables")
	default:
		start(w, &w.tasks.inspecting, func(context.Context) (*solver.Inspection, error) { return solver.Inspect(m, point) },
			func(inspection *solver.Inspection, err error) { in.Inspection, in.Err = inspection, err })
	}
}

// InteriorBusy says that x* is being found or inspected.
func (w *Workspace) InteriorBusy() bool {
	return w.tasks.finding.running() || w.tasks.inspecting.running()
}

// MoveInside replaces x* with a point near it that is strictly inside.
func (w *Workspace) MoveInside() {
	w.Interior.chosen = true
	w.findInterior(Typed, w.editablePoint())
	w.changed()
}

func (w *Workspace) findInterior(source Source, near []float64) {
	m := w.Interior.model
	start(w, &w.tasks.finding, func(ctx context.Context) ([]float64, error) { return solver.FindInterior(ctx, m, near) },
		func(point []float64, err error) {
			if w.Interior.Err = err; err == nil {
				w.setPoint(source, point)
			}
		})
}

// InteriorColumn is the column of Interior.Values that may be typed in.
const InteriorColumn = 1

// Values lists the point's values, marking those outside their bounds.
func (in Interior) Values() tabular.Table {
	if in.model == nil {
		return tabular.Table{}
	}
	variables := in.model.Variables
	value := func(i int) tabular.Cell {
		if in.Point == nil || math.IsNaN(in.Point[i]) {
			return tabular.Cell{}
		}
		const editedDigits = 8
		cell := tabular.Cell{Text: strconv.FormatFloat(in.Point[i], 'g', editedDigits, 64), Value: in.Point[i], IsNumber: true}
		if cell.Value < variables[i].Lower || cell.Value > variables[i].Upper {
			cell.Tone = tabular.Bad
		}
		return cell
	}
	return tabular.Of(len(variables), variableNames(in.model), column("x*", value), lowerBounds(in.model), upperBounds(in.model))
}

// Slacks lists how each constraint stands at the point.
func (in Interior) Slacks() tabular.Table {
	if in.model == nil {
		return tabular.Table{}
	}
	rated := func(heading string, cell func(solver.Standing) tabular.Cell) tabular.Column {
		return column(heading, func(i int) tabular.Cell {
			if in.Inspection == nil {
				return tabular.Cell{}
			}
			return cell(in.Inspection.Constraints[i])
		})
	}
	return tabular.Of(len(in.model.Constraints), constraintNames(in.model),
		rated("At x*", standing),
		rated("Slack", slack),
		rated("Value", func(s solver.Standing) tabular.Cell { return tabular.Number(s.Value) }),
		relations(in.model), limits(in.model))
}

// slack shows as 0 a shortfall that is only rounding.
func slack(s solver.Standing) tabular.Cell {
	if s.Holds {
		return tabular.Number(max(0, s.Slack))
	}
	return tabular.Number(s.Slack).In(tabular.Bad)
}

func standing(s solver.Standing) tabular.Cell {
	switch {
	case s.Inside:
		return tabular.Text("inside").In(tabular.Good)
	case s.Holds:
		return tabular.Text("on the edge").In(tabular.Bad)
	}
	return tabular.Text("fails").In(tabular.Bad)
}

// Summary says in a sentence whether the point will do.
func (in Interior) Summary() Message {
	switch {
	case in.Err != nil:
		return Message{phrase.Sentence(in.Err.Error()), tabular.Doubtful}
	case in.Point == nil:
		return Message{"Looking for a point inside all the constraints…", tabular.Plain}
	case in.Inspection == nil:
		return Message{"Checking the point…", tabular.Plain}
	case len(in.Inspection.Faults) == 0:
		return Message{"This point is inside all the constraints. The objective there is " + phrase.Amount(in.Inspection.Objective) + ".", tabular.Good}
	}
	return Message{firstOf(in.Inspection.Faults[0], len(in.Inspection.Faults)), tabular.Bad}
}

// NeedsMoving says that the point was given and will not do.
func (in Interior) NeedsMoving() bool {
	return in.Point != nil && in.Source != Found && (in.Err != nil || in.Inspection != nil && len(in.Inspection.Faults) > 0)
}

// Same says whether two states have the same tables.
func (in Interior) Same(other Interior) bool {
	return in.model == other.model && in.Inspection == other.Inspection && slices.Equal(in.Point, other.Point)
}
