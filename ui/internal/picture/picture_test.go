package picture

import (
	"math"
	"testing"

	"kaplan/internal/read/document"
	"kaplan/solver"
)

func scene(t *testing.T, method solver.Method, constraints string) *Scene {
	t.Helper()
	d, err := document.OpenBytes("disc.csv", []byte("[Model]\nSense,max\n[Variables]\nName,Objective,Lower,Upper\na,3,-3,3\nb,4,-3,3\n"+
		"[Constraints]\nName,Formula,Relation,Limit\ndisc,a^2 + b^2,<=,4\n"+constraints))
	if err != nil {
		t.Fatal(err)
	}
	m, err := d.Build(document.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := New(t.Context(), m, solver.Options{Method: method})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func area(polygon []Point) float64 {
	twice := 0.0
	for i, p := range polygon {
		q := polygon[(i+1)%len(polygon)]
		twice += p.X*q.Y - q.X*p.Y
	}
	return math.Abs(twice) / 2
}

func TestFeasibleSetHasItsTrueArea(t *testing.T) {
	for _, method := range []solver.Method{solver.Kaplan, solver.Kelley} {
		for _, edge := range []string{"half,a + b,>=,0\n", "half,EXP(-a - 2*b),<=,1\n"} {
			if got := area(scene(t, method, edge).Frame(0, false).Feasible); math.Abs(got-2*math.Pi) > 0.01 {
				t.Errorf("%s, %q: half a disc of radius 2 has area %v", method, edge, got)
			}
		}
	}
}

func TestPolytopeShrinksAndNeverPastTheSet(t *testing.T) {
	s := scene(t, solver.Kaplan, "")
	before := math.Inf(1)
	for i := range s.Steps {
		f := s.Frame(i, false)
		if now := area(f.Polytope); now > before+1e-9 || now < 4*math.Pi {
			t.Fatalf("step %d: the polytope's area went from %v to %v", i, before, now)
		}
		before = area(f.Polytope)
		if near := s.Frame(i, true).View; !near.Contains(f.Vertex) {
			t.Errorf("step %d: the close view misses the vertex", i)
		}
	}
	if len(s.Steps) < 3 || before >= 36 {
		t.Errorf("%d steps left an area of %v", len(s.Steps), before)
	}
}

func TestAnEqualityLeavesASegment(t *testing.T) {
	box := Box{Point{-1, -1}, Point{1, 1}}
	diagonal := halfPlane{Point{0.3, -0.7}, 0.1}
	segment := clipAll(box.corners(), []halfPlane{diagonal, diagonal.opposite()})
	if len(segment) < 2 || area(segment) > 1e-12 {
		t.Errorf("the equality left %v", segment)
	}
}
