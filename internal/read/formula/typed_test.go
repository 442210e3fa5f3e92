package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"kaplan/internal/expr"
)

// fixture is a small typed model with the variables a, b and c.
type fixture struct {
	*Evaluator
	graph *expr.Graph
	names map[string]Value
}

var point = []float64{2, 3, 5}

func newFixture() *fixture {
	g := new(expr.Graph)
	f := &fixture{graph: g, names: map[string]Value{
		"a": Variable(g.Var(0)), "b": Variable(g.Var(1)), "c": Variable(g.Var(2)),
		"x":          Variables(g, []expr.Node{g.Var(0), g.Var(1), g.Var(2)}),
		"net income": Number(7), "x1": Number(4), "q[1]": Number(9), "прибыль": Number(6),
		"w": Vector([]float64{0.5, 0.25, 0.25}), "pair": Vector([]float64{1, 2}),
		"m":    Matrix(3, 3, []float64{2, 1, 0, 1, 3, 0, 0, 0, 4}),
		"wide": Matrix(2, 3, []float64{1, 2, 3, 4, 5, 6}),
		// m again, written in the order c, a, b.
		"named":  Matrix(3, 3, []float64{4, 0, 0, 0, 2, 1, 0, 1, 3}).Labelled([]int{2, 0, 1}, []int{2, 0, 1}),
		"headed": Matrix(3, 3, []float64{4, 0, 0, 0, 2, 1, 0, 1, 3}).Labelled(nil, []int{2, 0, 1}),
		"part":   Matrix(2, 2, []float64{3, 1, 1, 2}).Labelled([]int{1, 0}, []int{1, 0}),
		"gains":  Matrix(1, 3, []float64{100, 10, 1}).Labelled(nil, []int{2, 1, 0}),
	}}
	f.Evaluator = NewEvaluator(g, func(name string) (Value, bool) {
		v, found := f.names[strings.ToLower(name)]
		return v, found
	})
	return f
}

func (f *fixture) at(t *testing.T, text string, syntax Syntax, x []float64) float64 {
	t.Helper()
	v, err := f.Compile(text, syntax)
	n, single := v.Node(f.graph)
	if err != nil || !single {
		t.Errorf("%s: error %v, single %v", text, err, single)
		return math.NaN()
	}
	return f.graph.Values(x)[n]
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-11*math.Max(1, math.Abs(want)) }

func TestTypedValues(t *testing.T) {
	const quadratic = 2*4 + 2*6 + 3*9 + 4*25
	for text, want := range map[string]float64{
		"=1.5*a + 2*b - c/5": 8, "-a^2": -4, "-a^2*3": -12, "2^-a": 0.25, "2^3^2": 64, "a - -b": 5, "a**3": 8, "50%*a": 1,
		"x1 + [Net income] + [q[1]] + Прибыль": 26, "1e-3*1E+3 + .5": 1.5,
		"a² × b − c ÷ 5": 11, "-a²": -4, "a⁻¹": 0.5, "√(a\u00a0+\u200b2)": 2, "（a＋b）": 5, "2·a": 4,
		"SUM(x)": 10, "sum(x^2)": 38, "SUM(2 - x + w)": -3, "SUM(-x)": -10, "SUMSQ(x)": 38, "PRODUCT(x)": 30, "AVERAGE(x, 10)": 5,
		"MAX(x, 4)": 5, "MIN(a; b)": 2, "SUMXMY2(x, w)": 2.25 + 2.75*2.75 + 4.75*4.75, "SUMPRODUCT(w, LN(x))": math.Log(60) / 4,
		"GEOMEAN(x)": math.Cbrt(30), "HARMEAN(x)": 90.0 / 31, "LOG(c, a)": math.Log2(5), "LOG(a*c)": 1, "a^b": 8, "PI()*a": 2 * math.Pi,
		"NORM(x)": math.Sqrt(38), "NORM(-x, 1)": 10, `NORM(x, "inf")`: 5, "ENTROPY(VECTOR(a, 0))": -2 * math.Ln2,
		"LOGSUMEXP(VECTOR(a, b))": math.Log(math.Exp(2) + math.Exp(3)), "COBBDOUGLAS(x, w)": math.Pow(60, 0.25),
		"COBBDOUGLAS(x, 2)": 900, "CES(x, w, 2)": math.Sqrt(10.5), "SUM(MMULT(wide, x))": 76, "SUM(MMULT(pair, wide))": 36,
		"QUAD(x, m)": quadratic, "MMULT(TRANSPOSE(x), MMULT(m, x))": quadratic, "MMULT(MMULT(x, m), TRANSPOSE(x))": quadratic,
		"SUM(MMULT(x, TRANSPOSE(x)) * m)": quadratic, "MMULT(w, x)": 3, "INDEX(x, 2)": 3, "SUMPRODUCT({1;2;3}, x)": 23,
		"QUAD(x, named)": quadratic, "QUAD(x, headed)": quadratic, "QUAD(VECTOR(c, b, a), 2 * named)": 2 * quadratic,
		"QUAD(VECTOR(b, a), named)": 47, "QUAD(VECTOR(b - 1, 2*a), named)": 60, "QUAD(x, part)": 47, "QUAD(w, named)": 1.1875,
		"SUMPRODUCT(gains, x)": 532, "SUM(gains * VECTOR(c, a))": 502, "SUM(MMULT(gains, VECTOR(b, a)))": 32,
		"SUMPRODUCT(VECTOR(b, a), MMULT(named, VECTOR(b, a)))":       47,
		"MMULT(MMULT(TRANSPOSE(VECTOR(c, a)), named), VECTOR(c, a))": 108, "SUM(VECTOR(a, b) - VECTOR(b, c))": -3,
	} {
		if got := newFixture().at(t, text, Syntax{}, point); !near(got, want) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestDecimalCommas(t *testing.T) {
	for text, want := range map[string]float64{"1,5*a": 3, "MAX(a; 2,5)": 2.5, "NORM(x,1)": 10, "0.5*a + 0.125": 1.125} {
		if got := newFixture().at(t, text, Syntax{DecimalComma: true}, point); !near(got, want) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
	for _, text := range []string{"MAX(a,0,5)", "1.500*a"} {
		if _, err := newFixture().Compile(text, Syntax{DecimalComma: true}); err == nil {
			t.Errorf("%s is ambiguous, but was read", text)
		}
	}
}

func TestTypedErrors(t *testing.T) {
	for text, want := range map[string]string{
		"": "empty", "a +": "ends where", "(a": "not closed (at character 1)", "a)": "closing bracket", "2a": "operator such as *",
		"1,5*a": "decimal point", "MAX(1,5; a)": "commas could be", "[a": "square bracket", "FOO(a)": "no function FOO",
		"SQRT(a, b)": "takes 1 argument", "MAX(a,)": "argument is missing", "é + 1": `"é" is not a variable`, "1e999": "not a number",
		"a² + LN(0)": "LN(0) is undefined or too large (at character 6)", "a/0": "division by zero", "a*SQRT(-1)": "SQRT(-1)",
		"1e300*1e300*a": "too large", "SUM(x/(w - 0.5))": "division by zero", "a <= 3": "comparison",
		"x + pair": "a vector of 3 and a vector of 2", "SUM(m * x)": "sizes do not match", "QUAD(pair, m)": "sizes do not match",
		"SUM(x * TRANSPOSE(x))": "a row of 3", "MMULT(m, pair)": "sizes do not match", "CES(x, w, 0)": "must not be 0",
		"SUM(SEQUENCE(a))": "needs a constant", "QUAD(VECTOR(a + b, c), named)": "exactly one variable", `"a"`: "text",
		"SUM(gains * VECTOR(a, b) + MMULT(part, x)) + SUM(x * MMULT(part, x))": "no label",
		strings.Repeat("(", MaxDepth+1) + "a":                                  "limit of 200", strings.Repeat("-", 1e5) + "a": "limit of 200",
	} {
		if _, err := newFixture().Compile(text, Syntax{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", text, err, want)
		}
	}
	var fault *Error
	if _, err := newFixture().Compile("a + [no such]", Syntax{}); !errors.As(err, &fault) || fault.Unknown != "no such" || fault.Position != 5 {
		t.Errorf("unknown name: %+v", fault)
	}
}

func TestMissingLabelIsNoted(t *testing.T) {
	f := newFixture()
	f.at(t, "QUAD(x, part)", Syntax{}, point)
	if notes := f.Notes(); len(notes) != 1 || len(f.Notes()) != 0 {
		t.Errorf("notes: %q", notes)
	}
}

// Equal nodes show that a form was recognised, since the graph shares them.
func TestEquivalentFormsGiveOneNode(t *testing.T) {
	for _, forms := range [][]string{
		{"QUAD(x, m)", "SUMPRODUCT(x, MMULT(m, x))", "MMULT(MMULT(TRANSPOSE(x), m), x)", "QUAD(x, named)"},
		{"MAX(a, b)", "IF(a > b, a, b)", "IF(a - b <= 0, b, a)", "LARGE(VECTOR(a, b), 1)"},
		{"MIN(a, 4)", "IF(a < 4, a, 4)", "IF(2*a >= 8, 4, a)"},
		{"MAX(3*(a - 1), 0)", "IF(a > 1, 3*(a - 1), 0)"},
		{"MIN(a - b, 0)", "(a < b) * (a - b)"},
		{"MAX(a, -a)", "IF(a < 0, -a, a)"},
	} {
		f := newFixture()
		var first expr.Node
		for i, text := range forms {
			v, err := f.Compile(text, Syntax{})
			if n, _ := v.Node(f.graph); i == 0 {
				first = n
			} else if err != nil || n != first {
				t.Errorf("%s is not compiled as %s (error %v)", text, forms[0], err)
			}
		}
	}
}

// Every function must give the same value for a decision as for a constant.
func TestDecisionsAgreeWithConstants(t *testing.T) {
	for _, text := range strings.Split(`TAN(a)|ASIN(a/9)|ACOS(a/9)|ATAN2(a, b)|SINH(a)|COSH(a)|TANH(a)|ASINH(a)|ACOSH(c + 2)|ATANH(a/9)|LOG10(c)|ERF(a)|ERFC(a)
ROUND(a/3, 2)|ROUNDUP(a/3, 1)|TRUNC(a/3)|INT(a/3)|MOD(c, b)|SIGN(a)|CEILING(a, 0.4)|ODD(a)|EVEN(a)|MEDIAN(x)|PERCENTILE(x, 0.3)|SMALL(x, 2)
IF(a = b, 1, c)|IF(a <> 2, b, c)|IF(a >= 2, b, c)|IF(a > 2, b, c)|IF(a <= 2, LN(c), 0)|IF(a < 2, 1, 0)|IF(a > 0, LN(ABS(a)), 1)|IF(a, b, c)
IF(AND(a > 0, b < 4), 1, 2)|IF(OR(a > 3, NOT(b < 4)), 1, 2)|IF(XOR(a > 0, b > 0), 1, 2)|IFS(a > 5, 1, a > 0, b, TRUE, c)|SUM((x > 2) * w)
VAR(x)|STDEV.P(x)|AVEDEV(x)|SKEW(x)|KURT(x, 1)|CORREL(x, w)|SLOPE(x, w)|COVARIANCE.S(x, w)|SUMIF(x, ">2", w)|COUNTIF(x, "<=2")
NORM.DIST(a, b, c, FALSE)|NORM.S.DIST(a, TRUE)|NORM.INV(0.05, a, c)|POISSON(2, c, TRUE)|BINOM.DIST(1, 4, c/9, FALSE)|NPV(c/50, x)|PMT(c/50, 10, a)|FV(0.1, c, a)`, "|") {
		for text := range strings.SplitSeq(text, "\n") {
			for _, x := range [][]float64{point, {-1.25, 4.5, 0.7}} {
				constants := newFixture()
				constants.names["a"], constants.names["b"], constants.names["c"], constants.names["x"] = Number(x[0]), Number(x[1]), Number(x[2]), Vector(x)
				if got, want := newFixture().at(t, text, Syntax{}, x), constants.at(t, text, Syntax{}, x); !near(got, want) {
					t.Errorf("%s at %v = %v, but %v of constants", text, x, got, want)
				}
			}
		}
	}
}

func TestNamesAndRename(t *testing.T) {
	f, err := Parse("MAX( a,[b c] )*a + PI()", Syntax{})
	if err != nil || !slices.Equal(f.Names(), []string{"a", "b c", "a"}) {
		t.Fatalf("names %q, error %v", f.Names(), err)
	}
	if got := f.Rename(strings.NewReplacer("a", "x]y", "b c", "z").Replace); got != "MAX( [x]]y],z )*[x]]y] + PI()" {
		t.Errorf("renamed: %s", got)
	}
	for _, name := range []string{"x]y", "q[1]", "2nd", "a²", "plain_1", "a]]"} {
		if f, err := Parse(Quote(name), Syntax{}); err != nil || f.Names()[0] != name {
			t.Errorf("%s does not survive quoting as %s: %v", name, Quote(name), err)
		}
	}
}

func manyVariables(count int) (*expr.Graph, *Evaluator) {
	g, names := new(expr.Graph), map[string]Value{}
	for i := range count {
		names[fmt.Sprint("x_", i)] = Variable(g.Var(i))
	}
	return g, NewEvaluator(g, func(name string) (Value, bool) {
		v, found := names[name]
		return v, found
	})
}

func longSum(first, terms int) string {
	var text strings.Builder
	for i := range terms {
		fmt.Fprintf(&text, " + 1.5*x_%d", first+i)
	}
	return text.String()
}

func TestLongSumIsOneNode(t *testing.T) {
	const terms = 100_000
	g, e := manyVariables(terms)
	if _, err := e.Compile(longSum(0, terms), Syntax{}); err != nil || g.Len() != terms+1 {
		t.Errorf("%d nodes for %d variables, error %v", g.Len(), terms, err)
	}
}

func BenchmarkRows(b *testing.B) {
	for _, shape := range []struct{ rows, terms int }{{1, 100_000}, {50_000, 8}} {
		b.Run(fmt.Sprintf("%dx%d", shape.rows, shape.terms), func(b *testing.B) {
			texts := make([]string, shape.rows)
			for i := range texts {
				texts[i] = longSum(i, shape.terms)
			}
			for b.Loop() {
				b.StopTimer()
				_, e := manyVariables(shape.rows + shape.terms)
				b.StartTimer()
				for _, text := range texts {
					if _, err := e.Compile(text, Syntax{}); err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}

func FuzzTyped(f *testing.F) {
	for _, seed := range []string{"-a² + [net income]*MAX(x; 1,5)", "QUAD(VECTOR(b, a), named)", `IF(a>b, {1,2;3,4}, "x")`, "MMULT(TRANSPOSE(x), gains)"} {
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, text string, decimalComma bool) {
		checkTyped(t, text, Syntax{DecimalComma: decimalComma})
	})
}

// checkTyped asserts that a formula gives either a clear error or finite numbers.
func checkTyped(t *testing.T, text string, syntax Syntax) {
	f := newFixture()
	v, err := f.Compile(text, syntax)
	if fault := (*Error)(nil); err != nil {
		if !errors.As(err, &fault) || fault.Cause == "" || fault.Position > len(text)+1 {
			t.Errorf("%s: unclear error %#v", text, err)
		}
		return
	}
	for _, n := range v.Nodes(f.graph) {
		if x, constant := f.graph.Constant(n); constant && x-x != 0 {
			t.Errorf("%s gives %v", text, x)
		}
	}
	if len(f.terms)+len(f.arguments) > 0 {
		t.Errorf("%s leaves the stacks unwound", text)
	}
}
