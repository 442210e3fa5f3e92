package notation

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestNumbersWithOneReading(t *testing.T) {
	for text, want := range map[string]float64{
		"12": 12, "-0.5": -0.5, ".5": 0.5, "5.": 5, "+3": 3, "1.5005E+03": 1500.5, "1,5e3": 1500, "0,125": 0.125, "0.125": 0.125,
		"1234,567": 1234.567, "2,000.50": 2000.5, "2.000,5": 2000.5, "1,500,000": 1.5e6, "1.500.000": 1.5e6, "12,34,567.5": 1234567.5,
		"1 500,5": 1500.5, "1\u00a0500": 1500, "1\u202f500,125": 1500.125, "1'500.5": 1500.5, "1’500": 1500,
		"$3.00": 3, "-$3": -3, "$-3": -3, "3,50 €": 3.5, "R$ 7": 7, "7 EUR": 7, "kr 2": 2, "-5 kr": -5, " -   kr ": 0, "120円": 120, "100 руб.": 100, "￥１２０": 120, `\120`: 120,
		"7%": 0.07, "12,5 %": 0.125, "5‰": 0.005, "(1,234.00)": -1234, " $(3.50)": -3.5, "($3)": -3, "(5%)": -0.05, "5-": -5,
		" $-   ": 0, "-": 0, "−5": -5, "–5": -5, "1e−3": 0.001, "'5": 5, `="5"`: 5, "\u200e5\t": 5, "٤٢": 42,
	} {
		n := ParseNumber(text)
		if n.Fits == 0 || n.Ambiguous() || n.Value(Point) != want {
			t.Errorf("%q gave %+v, want %v", text, n, want)
		}
	}
}

func TestNotNumbers(t *testing.T) {
	for _, text := range []string{
		"", " ", ".", "e", "four", "NaN", "Inf", "0x10", "1_000", "10²", "1 2", "1,2,3", "1.2.3", "1,50.5", "12 34", "--5", "(-5)", "$5%",
		"$", "kr2", "USD - 5", "1-EUR", "-EUR", "USD+1", "5k", "1e999", "1-2", "1/2", "5¢", "1,500e3.5", "%",
	} {
		if n := ParseNumber(text); n.Fits != 0 {
			t.Errorf("%q was read as %+v", text, n)
		}
	}
}

func TestAmbiguousNumbers(t *testing.T) {
	for text, want := range map[string][2]float64{"1,500": {1500, 1.5}, "-12.500": {-12.5, -12500}, "$1.500": {1.5, 1500}} {
		if n := ParseNumber(text); !n.Ambiguous() || n.Value(Point) != want[0] || n.Value(Comma) != want[1] {
			t.Errorf("%q gave %+v", text, n)
		}
	}
}

func TestEveryDigitSurvivesEitherMark(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		v := random.NormFloat64() * math.Pow(10, float64(random.IntN(40)-20))
		text := strconv.FormatFloat(v, "feg"[random.IntN(3)], -1, 64)
		if point, comma := ParseNumber(text).Value(Point), ParseNumber(strings.Replace(text, ".", ",", 1)).Value(Comma); point != v || comma != v {
			t.Fatalf("%s gave %v and %v", text, point, comma)
		}
	}
}

func TestDates(t *testing.T) {
	for text, want := range map[string]bool{
		"1/2/2024": true, "2024-01-02": true, "01.05.2024": true, "1-Feb": true, "Mar-25": true, "12:30": true, "2024-01-02 00:00:00": true,
		"1/3": false, "10-2": false, "1 - share": false,
	} {
		if IsDate(text) != want {
			t.Errorf("IsDate(%q) is not %v", text, want)
		}
	}
}

func TestFold(t *testing.T) {
	for _, pair := range [][2]string{
		{" Net  Income\u00a0", "net income"}, {"Cafe\u0301", "CAFÉ"}, {"Größe", "GRÖSSE"}, {"ｘ１", "X1"}, {"a\u200b–b", "A-B"}, {"ΟΔΟΣ", "οδος"},
	} {
		if Fold(pair[0]) != Fold(pair[1]) {
			t.Errorf("%q and %q fold differently", pair[0], pair[1])
		}
	}
	if !Resembles("labor", "labour") || !Resembles("limti", "limit") || Resembles("lower", "upper") || Resembles("a", "b") {
		t.Error("Resembles misjudges")
	}
}

func TestPunctuation(t *testing.T) {
	for _, c := range []struct {
		text     string
		shows    Mark
		doubtful string
		standard string
	}{
		{"POWER(a; 0,5)", Comma, "0,5", "POWER(a, 0.5)"},
		{"a^0,3 * SQRT(0,5*b)", Comma, "", "a^0.3 * SQRT(0.5*b)"},
		{"MAX(x1,2)", Point, "", "MAX(x1,2)"},
		{"MAX(0,5*a)", 0, "0,5", "MAX(0.5*a)"},
		{"[a;1,5] + {1;2}", 0, "", "[a;1,5] + {1;2}"},
	} {
		p := ReadPunctuation(c.text)
		if p.Shows != c.shows || p.DoubtfulComma != c.doubtful || p.Standard(Comma) != c.standard || p.Standard(Point) != c.text {
			t.Errorf("%q gave %+v", c.text, p)
		}
	}
}

func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"1,500", "($1.234,5)", "1e-3%", "−∞", `="1"`, "MAX(1,5;[a", "1.500"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n := ParseNumber(text)
		for _, v := range []float64{n.Value(Point), n.Value(Comma)} {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				t.Fatalf("%q gave %v", text, v)
			}
		}
		// A space takes the text off the fast path, and must change nothing.
		if padded := ParseNumber(" " + text); len(text) < longestNumeral && (padded.Fits != n.Fits || padded.Value(Point) != n.Value(Point) || padded.Value(Comma) != n.Value(Comma)) {
			t.Fatalf("%q gave %+v, but %+v after a space", text, n, padded)
		}
		if standard := ReadPunctuation(text).Standard(Comma); len(standard) != len(text) {
			t.Fatalf("%q became %q", text, standard)
		}
	})
}
