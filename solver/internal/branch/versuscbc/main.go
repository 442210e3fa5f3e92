// Command versuscbc times the branch and bound beside CBC on seeded models, and
// checks that their optima agree. It needs cbc on the PATH.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"kaplan/lp"
	"kaplan/solver/internal/branch"
)

const gap = 1e-6

// outcome is what one solver made of one model.
type outcome struct {
	proved    bool
	objective float64
	time      time.Duration
}

func (o outcome) String() string {
	if !o.proved {
		return fmt.Sprintf("not proved in %.0f s", o.time.Seconds())
	}
	return fmt.Sprintf("%.2f s", o.time.Seconds())
}

func main() {
	seed := flag.Uint64("seed", 1, "the models' seed")
	limit := flag.Duration("limit", 20*time.Second, "the time limit of each solve")
	only := flag.String("only", "", "run only the models whose names contain this")
	flag.Parse()
	fmt.Println("| Model | Rows × columns | Best found | Nodes | Kaplan | CBC |\n|---|---|---|---|---|---|")
	for _, family := range families {
		if !strings.Contains(family.name, *only) {
			continue
		}
		b := builder{random: rand.New(rand.NewPCG(*seed, 0))}
		family.build(&b)
		ours, nodes := runOurs(b.Problem, *limit)
		theirs, err := runCBC(b.Problem, *limit)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("| %s | %d × %d | %.8g | %d | %v | %v |\n", family.name, len(b.LP.Rows), len(b.Integer), ours.objective, nodes, ours, theirs)
		if ours.proved && theirs.proved && math.Abs(ours.objective-theirs.objective) > 2*gap*math.Abs(ours.objective) {
			log.Fatalf("%s: CBC's optimum is %g", family.name, theirs.objective)
		}
	}
}

func runOurs(p branch.Problem, limit time.Duration) (o outcome, nodes int) {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	start := time.Now()
	r := branch.Solve(ctx, p, branch.Options{Closed: func(lower, upper float64) bool { return upper-lower <= gap*math.Abs(upper) }})
	return outcome{r.Status == lp.Optimal, r.Upper, time.Since(start)}, r.Nodes
}

var cbcOptimum = regexp.MustCompile(`Optimal solution found[\s\S]*Objective value: +(\S+)`)

func runCBC(p branch.Problem, limit time.Duration) (outcome, error) {
	folder, err := os.MkdirTemp("", "versuscbc")
	if err != nil {
		return outcome{}, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	path := filepath.Join(folder, "model.lp")
	if err := os.WriteFile(path, []byte(lpFormat(p)), 0o600); err != nil {
		return outcome{}, err
	}
	start := time.Now()
	output, err := exec.Command("cbc", path, "-ratio", fmt.Sprint(gap), "-timeMode", "elapsed", "-seconds", fmt.Sprint(limit.Seconds()), "-solve").Output()
	o := outcome{time: time.Since(start)}
	if match := cbcOptimum.FindSubmatch(output); err == nil && match != nil {
		o.proved = true
		o.objective, err = strconv.ParseFloat(string(match[1]), 64)
	}
	return o, err
}

// lpFormat writes a model, whose rows each have one limit, as an LP file.
func lpFormat(p branch.Problem) string {
	var objective, rows, bounds, integers strings.Builder
	for j, c := range p.LP.Cost {
		fmt.Fprintf(&objective, " %+g x%d\n", c, j)
		if !math.IsInf(p.LP.Upper[j], 0) {
			fmt.Fprintf(&bounds, " 0 <= x%d <= %g\n", j, p.LP.Upper[j])
		}
		if p.Integer[j] {
			fmt.Fprintf(&integers, " x%d\n", j)
		}
	}
	for _, row := range p.LP.Rows {
		for k, j := range row.Index {
			fmt.Fprintf(&rows, " %+g x%d\n", row.Value[k], j)
		}
		switch {
		case row.Lower == row.Upper:
			fmt.Fprintf(&rows, " = %g\n", row.Lower)
		case math.IsInf(row.Upper, 0):
			fmt.Fprintf(&rows, " >= %g\n", row.Lower)
		default:
			fmt.Fprintf(&rows, " <= %g\n", row.Upper)
		}
	}
	return fmt.Sprintf("Minimize\n%sSubject To\n%sBounds\n%sGenerals\n%sEnd\n", &objective, &rows, &bounds, &integers)
}
