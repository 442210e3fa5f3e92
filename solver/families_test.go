package solver_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"kaplan/model"
	"kaplan/solver"
)

// table writes the sections of a large seeded model.
type table struct {
	strings.Builder
	random *rand.Rand
}

func newTable(objective string, n int, lower, upper float64) *table {
	t := &table{random: rand.New(rand.NewPCG(uint64(n), 5))}
	fmt.Fprintf(t, "[Model]\nSense,max\nObjective,%q\n[Variables]\nName,Objective,Lower,Upper\n", objective)
	for j := range n {
		fmt.Fprintf(t, "x%d,%.4f,%g,%g\n", j, 0.02+0.1*t.random.Float64(), lower, upper)
	}
	t.WriteString("[Constraints]\nName,Formula,Relation,Limit\n")
	return t
}

// gram writes a positive definite matrix: a few factors, and a ridge.
func (t *table) gram(name string, n, rank int, scale, ridge float64) {
	factors := make([]float64, n*rank)
	for i := range factors {
		factors[i] = scale * t.random.NormFloat64()
	}
	fmt.Fprintf(t, "[Matrix %s]\n", name)
	for i := range n {
		row := make([]string, n)
		for j := range row {
			entry := 0.0
			for k := range rank {
				entry += factors[i*rank+k] * factors[j*rank+k]
			}
			if i == j {
				entry += ridge
			}
			row[j] = fmt.Sprintf("%.9f", entry)
		}
		t.WriteString(strings.Join(row, ",") + "\n")
	}
}

func portfolio(tb testing.TB, n int) *model.Model {
	t := newTable("0", n, 0, 0.5)
	fmt.Fprintf(t, "invested,SUM(x),=,1\nrisk,\"QUAD(x,S)\",<=,%g\n", 0.1/float64(n))
	t.gram("S", n, 8, 0.06, 0.02)
	return load(tb, t.String())
}

func allocation(tb testing.TB, n int) *model.Model {
	t := newTable("SUM(LN(x))", n, 0, 100)
	for i := range n / 2 {
		var terms []string
		for _, offset := range t.random.Perm(50)[:8] {
			terms = append(terms, fmt.Sprintf("%.3f*x%d", 0.5+t.random.Float64(), (2*i+offset)%n))
		}
		fmt.Fprintf(t, "row%d,%s,<=,%.2f\n", i, strings.Join(terms, "+"), 20+40*t.random.Float64())
	}
	return load(tb, t.String())
}

// ellipsoids all hold the origin, and few of them bind.
func ellipsoids(tb testing.TB, n, count int) *model.Model {
	t := newTable("0", n, -4, 4)
	for i := range count {
		centre := make([]string, n)
		for j := range centre {
			centre[j] = fmt.Sprintf("%.3f", 0.2*t.random.NormFloat64()/float64(n))
		}
		fmt.Fprintf(t, "shell%d,\"QUAD(x-VECTOR(%s),Q_%d)\",<=,1\n", i, strings.Join(centre, ","), i)
	}
	for i := range count {
		t.gram(fmt.Sprint("Q_", i), n, n, 0.3, 0.3)
	}
	return load(tb, t.String())
}

func TestLargeModelsAreCertified(t *testing.T) {
	names := make([]string, 400)
	for j := range names {
		names[j] = fmt.Sprint("v", j)
	}
	for name, m := range map[string]*model.Model{"dense": portfolio(t, 120), "sparse": allocation(t, 2000), "many curves": ellipsoids(t, 8, 60),
		"a long square": state(t, "min SUM(x)^2+NORM(x-1)+LOGSUMEXP(x)", strings.Join(names, " "))} {
		r := solve(t, m, solver.Options{})
		if r.Status != solver.Optimal || !r.Certified || r.History[len(r.History)-1].Kind != "newton" {
			t.Errorf("%s: %s (%s) after %d iterations", name, r.Status, r.Message, r.Iterations)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, c := range []struct {
		name   string
		build  func() *model.Model
		method solver.Method
	}{
		{"portfolio-50", func() *model.Model { return portfolio(b, 50) }, solver.Auto},
		{"portfolio-1000", func() *model.Model { return portfolio(b, 1000) }, solver.Auto},
		{"shortlist-100", func() *model.Model { return shortlists["own risks"].model(b, 1, 100, 10, -1) }, solver.Auto},
		{"allocation-10000", func() *model.Model { return allocation(b, 10000) }, solver.Auto},
		{"ellipsoids-30", func() *model.Model { return ellipsoids(b, 30, 200) }, solver.Auto},
		{"ellipsoids-10-kaplan", func() *model.Model { return ellipsoids(b, 10, 200) }, solver.Kaplan},
	} {
		b.Run(c.name, func(b *testing.B) {
			m := c.build()
			b.ReportAllocs()
			for b.Loop() {
				if r := solve(b, m, solver.Options{Method: c.method}); r.Status != solver.Optimal {
					b.Fatal(r.Status)
				}
			}
		})
	}
}
