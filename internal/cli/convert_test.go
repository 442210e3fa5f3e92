package cli

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// awkward has every kind of bound, and names that neither format allows. Its optimum is at 4, -2, -1, 2.5, 3, 0:
// 12 + 2 - 1 + 2.5 - (3 - 3.2)² + 7.
const awkward = "[Model]\nSense,max\nObjective,7 - (e1 - 3.2)^2\n[Variables]\nName,Objective,Lower,Upper,Integer\n" +
	"Net income,3,0,,yes\nend,-1,,,\n1st,1,,-1,\nсталь,1,2.5,2.5,\ne1,0,-5,5,yes\nNet_income,0,0,0,\n" +
	"[Constraints]\nName,Formula,Relation,Limit\nobjective,[Net income] + 1,<=,5.5\ndisc,(end + 1)^2 + (end + 1)*Net_income + Net_income^2,<=,1\n"

func optimumOf(t *testing.T, args ...string) float64 {
	t.Helper()
	var a answer
	if err := json.Unmarshal([]byte(expect(t, exitOK, append([]string{"solve", "--json"}, args...)).out), &a); err != nil {
		t.Fatal(err)
	}
	return *a.Objective
}

func TestConvertKeepsTheOptimum(t *testing.T) {
	for _, c := range []struct {
		args []string
		want float64
	}{
		{[]string{modelFile(t, awkward)}, 22.46},
		{[]string{"example:bakery"}, optimumOf(t, "example:bakery")},
		{[]string{modelFile(t, strings.Replace(disc, "NORM(x),<=,radius", "SUMSQ(x),<=,radius^2", 1)), "--set", "radius=1"}, 5},
	} {
		// Each file is made from the one before it.
		for _, name := range []string{"a.xlsx", "b.mps", "c.lp", "d.xlsx", "e.MPS"} {
			out := filepath.Join(t.TempDir(), name)
			expect(t, exitOK, append(append([]string{"convert"}, c.args...), out), "Wrote")
			if got := optimumOf(t, out); math.Abs(got-c.want) > 2e-6*c.want {
				t.Errorf("%s from %v has the optimum %v, want %v", name, c.args, got, c.want)
			}
			c.args = []string{out}
		}
	}
}

// The text is what CBC was seen to read, which a round trip through our own reader cannot show.
func TestConvertWritesWhatOthersRead(t *testing.T) {
	file := modelFile(t, "[Model]\nSense,max\nObjective,5\n[Variables]\nName,Objective,Lower,Upper,Integer\na b,3,0,,yes\nc,1,,-1,\n[Linear]\nName,a b,c,Relation,Limit\ncap,2,-1,<=,8\n")
	for name, want := range map[string]string{
		"a.mps": "* The objective is negated: the model is to maximise it.\nNAME model FREE\nROWS\n N objective\n L cap\nCOLUMNS\n MARKER 'MARKER' 'INTORG'\n a_b objective -3\n a_b cap 2\n" +
			" MARKER 'MARKER' 'INTEND'\n c objective -1\n c cap -1\nRHS\n RHS objective 5\n RHS cap 8\nBOUNDS\n PL BOUND a_b\n MI BOUND c\n UP BOUND c -1\nENDATA\n",
		"a.lp": "Maximize\n objective: + 3 a_b + 1 c + 5 kaplan_one\nSubject To\n cap: + 2 a_b - 1 c <= 8\nBounds\n -inf <= c <= -1\n kaplan_one = 1\nGenerals\n a_b\nEnd\n",
	} {
		out := filepath.Join(t.TempDir(), name)
		expect(t, exitOK, []string{"convert", file, out}, `"a b", now a_b`)
		if got, _ := os.ReadFile(out); string(got) != want {
			t.Errorf("got\n%s", got)
		}
	}
}

func TestConvertRefusals(t *testing.T) {
	curved, out := modelFile(t, disc), filepath.Join(t.TempDir(), "a.lp")
	expect(t, exitUsage, []string{"convert", curved}, "two files")
	expect(t, exitUsage, []string{"convert", curved, out + ".txt"}, ".xlsx, .mps or .lp")
	expect(t, exitOK, []string{"convert", modelFile(t, unbounded), out})
	expect(t, exitError, []string{"convert", curved, out}, "model.csv: B9", `"disc" is neither linear nor quadratic`)
	expect(t, exitError, []string{"convert", out, out}, "choose another name")
	expect(t, exitUnbounded, []string{"solve", out})
}
