package solver_test

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"strings"
	"testing"

	"kaplan/model"
	"kaplan/solver"
)

// shortlist is a portfolio with a limit on the number of its assets. In its formulas W stands for the
// weights, and in a link # for an asset's number.
type shortlist struct {
	objective, constraint string
	lower                 float64
	links                 []string
	// skips says that a binary is 1 for an asset that is left out.
	skips bool
}

var (
	longOnly   = []string{"w#-0.6*z#,<=,0"}
	shortlists = map[string]shortlist{
		"least risk":      {objective: "QUAD(W,S)", constraint: "SUMPRODUCT(W,gain),>=,0.07", links: longOnly},
		"own risks":       {objective: "QUAD(W,S)+SUMPRODUCT(gain,W^2)", links: longOnly},
		"deviation":       {objective: "SQRT(QUAD(W,S))-0.5*SUMPRODUCT(W,gain)", links: longOnly},
		"least deviation": {objective: "2*SQRT(QUAD(W,S))+1", links: longOnly},
		"perfect copy":    {objective: "SQRT(QUAD(W-VECTOR(0.5,0,0.2,0,0.3,0),S))", links: longOnly},
		"deviation limit": {objective: "-SUMPRODUCT(W,gain)", constraint: "SQRT(QUAD(W,S)),<=,0.114", links: longOnly},
		"risk limit":      {objective: "-SUMPRODUCT(W,gain)", constraint: "QUAD(W,S),<=,0.013", links: longOnly},
		"tracking":        {objective: "QUAD(W-gain,S)", links: longOnly},
		"products":        {objective: "QUAD(W,S)+0.1*(w0+w1-0.3)^2+0.01*(w2+1)*(w3-2)", links: longOnly},
		"short sales":     {objective: "QUAD(W,S)-0.4*SUMPRODUCT(W,gain)", lower: -1, links: []string{"w#-z#,<=,0", "w#+z#,>=,0"}},
		"left out":        {objective: "QUAD(W,S)", links: []string{"w#+z#,<=,1"}, skips: true},
		"other curves":    {objective: "SUMPRODUCT(gain,EXP(3*W-1))+SUM((W-gain)^4)", links: longOnly},
		"only one side":   {objective: "QUAD(W,S)-0.4*SUMPRODUCT(W,gain)", lower: -1, links: longOnly},
	}
)

// model has n assets, of which most may be held. If held is not negative, its bits choose them, and nothing is whole.
func (s shortlist) model(tb testing.TB, seed uint64, n, most, held int) *model.Model {
	t := &table{random: rand.New(rand.NewPCG(seed, 7))}
	var weights, binaries, gains []string
	for j := range n {
		weights, binaries = append(weights, fmt.Sprint("w", j)), append(binaries, fmt.Sprint("z", j))
		gains = append(gains, fmt.Sprintf("%.4f", 0.02+0.1*t.random.Float64()))
	}
	spell := strings.NewReplacer("W", "VECTOR("+strings.Join(weights, ",")+")").Replace
	fmt.Fprintf(t, "[Model]\nSense,min\nObjective,%q\n[Variables]\nName,Lower,Upper,Integer\n", spell(s.objective))
	for j := range n {
		fmt.Fprintf(t, "w%d,%g,1,\n", j, s.lower)
		switch {
		case held < 0:
			fmt.Fprintf(t, "z%d,0,1,yes\n", j)
		case (held>>j&1 == 1) != s.skips:
			fmt.Fprintf(t, "z%d,1,1,\n", j)
		default:
			fmt.Fprintf(t, "z%d,0,0,\n", j)
		}
	}
	count := strings.Join(binaries, "+")
	if s.skips {
		count = fmt.Sprintf("%d-(%s)", n, count)
	}
	fmt.Fprintf(t, "[Constraints]\nName,Formula,Relation,Limit\ninvested,%s,=,1\nfew,%s,<=,%d\n", strings.Join(weights, "+"), count, most)
	if end := strings.LastIndex(s.constraint, ")") + 1; end > 0 {
		fmt.Fprintf(t, "aim,%q%s\n", spell(s.constraint[:end]), s.constraint[end:])
	}
	for k, link := range s.links {
		for j := range n {
			fmt.Fprintf(t, "link%d_%d,%s\n", k, j, strings.ReplaceAll(link, "#", fmt.Sprint(j)))
		}
	}
	fmt.Fprintf(t, "[Parameters]\nName,Value\ngain,%s\n", strings.Join(gains, ","))
	t.gram("S", n, 3, 0.06, 0.02)
	return load(tb, t.String())
}

func TestShortlistsAgreeWithEnumeration(t *testing.T) {
	const n, most = 6, 3
	for name, s := range shortlists {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(3) {
				want := math.Inf(1)
				for held := range 1 << n {
					if bits.OnesCount(uint(held)) == most {
						if r := solve(t, s.model(t, seed, n, most, held), solver.Options{Gap: 1e-8}); r.Status != solver.Infeasible {
							want = min(want, r.Objective)
						}
					}
				}
				if math.Abs(want) < 1e-12 { // a perfect copy, but for rounding
					want = 0
				}
				r := solve(t, s.model(t, seed, n, most, -1), solver.Options{})
				if !math.IsInf(want, 1) || r.Status != solver.Infeasible {
					checkOptimal(t, r, want)
				}
			}
		})
	}
}

// Without perspective cuts this takes many thousands of nodes, and an iteration is at most about 500.
func TestShortlistIsProvedInASmallTree(t *testing.T) {
	if r := solve(t, shortlists["own risks"].model(t, 1, 40, 8, -1), solver.Options{MaxIterations: 60}); r.Status != solver.Optimal {
		t.Errorf("%s, with a gap of %v", r.Status, r.Gap)
	}
}
