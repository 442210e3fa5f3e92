package chart

import (
	"kaplan/internal/sweep"
	"kaplan/internal/write/phrase"
	"kaplan/solver"
	"kaplan/ui/internal/picture"
)

// Sweep charts the optimum against a parameter. The line joins only neighbouring
// points that were proved optimal; those with no solution are crossed along the bottom.
func Sweep(parameter, subject string, points []sweep.Point) Figure {
	var x, y span
	for _, p := range points {
		x.add(p.Values[0])
		y.add(p.Shown)
	}
	floor := y.padded().low
	f := Figure{XLabel: parameter, YLabel: subject}
	optimal, unproved, failed := Mark{"Optimal", Dots, Blue, nil}, Mark{"Not proved optimal", Dots, Orange, nil}, Mark{"No solution", Crosses, Red, nil}
	joined := false
	for _, p := range points {
		at := picture.Point{X: p.Values[0], Y: p.Shown}
		proved := p.Status() == string(solver.Optimal)
		switch {
		case proved:
			if !joined {
				f.Marks = append(f.Marks, Mark{Shape: Line, Ink: Blue})
			}
			line := &f.Marks[len(f.Marks)-1]
			line.Points, optimal.Points = append(line.Points, at), append(optimal.Points, at)
		case phrase.Known(at.Y):
			unproved.Points = append(unproved.Points, at)
		case p.Status() != string(solver.Limit):
			failed.Points = append(failed.Points, picture.Point{X: p.Values[0], Y: floor})
			y.add(floor)
		}
		joined = proved
	}
	f.addPresent(optimal, unproved, failed)
	f.View = box(x.padded(), y.padded())
	if len(points) == 0 {
		f.Absent = "Choose a parameter and a range, then press Run sweep."
	}
	return f
}

// Iteration draws one iteration of a two-variable model, as the paper does.
func Iteration(scene *picture.Scene, index int, closeUp bool) Figure {
	f := Figure{XLabel: scene.Model.Variables[0].Name, YLabel: scene.Model.Variables[1].Name}
	if scene.Boxed {
		view, outlines, best := scene.Boxes(index, closeUp)
		for _, outline := range outlines {
			f.addPresent(Mark{"Open boxes", Area, Blue, outline})
		}
		f.addPresent(Mark{"Best point", BigDots, Green, best})
		f.View = view
		return f
	}
	frame := scene.Frame(index, closeUp)
	f.View = frame.View
	f.addPresent(Mark{"Polytope", Area, Grey, frame.Polytope}, Mark{"Feasible set", Area, Blue, frame.Feasible})
	for _, cut := range frame.OldCuts {
		f.addPresent(Mark{"Earlier cuts", ThinLine, Grey, cut})
	}
	f.addPresent(Mark{"Objective level", Dashes, Orange, frame.Level})
	for _, cut := range frame.NewCuts {
		f.addPresent(Mark{"New cut", Line, Red, cut})
	}
	for _, interior := range frame.Interior {
		f.addPresent(Mark{"Segment", ThinLine, Black, []picture.Point{interior, frame.Vertex}})
	}
	f.addPresent(Mark{"x*", BigDots, Black, frame.Interior}, Mark{"Vertex", BigDots, Orange, []picture.Point{frame.Vertex}},
		Mark{"Boundary point", BigDots, Green, frame.Boundary})
	return f
}

func (f *Figure) addPresent(marks ...Mark) {
	for _, mark := range marks {
		if len(mark.Points) > 0 {
			f.Marks = append(f.Marks, mark)
		}
	}
}

// Legend lists each labelled mark once, without its points.
func (f Figure) Legend() []Mark {
	var legend []Mark
	seen := map[string]bool{"": true}
	for _, mark := range f.Marks {
		if !seen[mark.Label] && f.Absent == "" {
			seen[mark.Label] = true
			legend = append(legend, Mark{Label: mark.Label, Shape: mark.Shape, Ink: mark.Ink})
		}
	}
	return legend
}
