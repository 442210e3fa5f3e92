package formula

import (
	"maps"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestDocsListExactlyTheFunctions(t *testing.T) {
	page, err := os.ReadFile("../../../docs/functions.md")
	if err != nil {
		t.Fatal(err)
	}
	_, tables, _ := strings.Cut(string(page), "## Function list")
	tables, _, _ = strings.Cut(tables, "\n## ")
	listed := map[string]bool{}
	for _, match := range regexp.MustCompile("`([A-Z][A-Z0-9.]*)[`(]").FindAllStringSubmatch(tables, -1) {
		if listed[match[1]] = true; findFunction(match[1]) == none {
			t.Errorf("%s is listed, but not supported", match[1])
		}
	}
	for _, f := range functions {
		if !listed[f.name] {
			t.Errorf("%s is supported, but not listed", f.name)
		}
	}
	if len(functionIndex) != len(functions) {
		t.Error("a function is defined twice")
	}
}

func TestAnyArgumentsGiveAValueOrAnError(t *testing.T) {
	arguments := []string{"0", "1", "2", "-1", "0.5", "1e300", "-1e300", "a", "a>1", "x", "w", "m", "wide", "named", "gains", "headed",
		"pair", `""`, `"a*"`, "TRUE", "NA()", `{1,"b"}`, "MMULT(m,x)", "TRANSPOSE(x)"}
	random := rand.New(rand.NewPCG(1, 2))
	for _, name := range slices.Sorted(maps.Keys(functionIndex)) {
		for range 150 {
			chosen := make([]string, functions[functionIndex[name]].least+random.IntN(3))
			for i := range chosen {
				chosen[i] = arguments[random.IntN(len(arguments))]
			}
			checkTyped(t, name+"("+strings.Join(chosen, ",")+")", Syntax{})
		}
	}
}

func TestReferencesAreRewritten(t *testing.T) {
	for text, want := range map[string]string{
		`Data!A1+tax*$B2&"A1"`:             `Data!C2+tax*$B3&"A1"`,
		"SUM('Q1 ''a'''!A$1:B2,C:$D,3:4)":  "SUM('Q1 ''a'''!C$1:D3,E:$D,4:5)",
		"LOG10(A1)+Лист1!A1+Jan:Dec!A1":    "LOG10(C2)+'Лист1'!C2+'Jan:Dec'!C2",
		"[1]Data!A1+Sales[A1]+1E5+'A1'!A1": "[1]Data!A1+Sales[A1]+1E5+'A1'!C2",
	} {
		f, err := ParseCell(text)
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := f.Rewrite(func(r Reference) Reference {
			r.from, r.to = r.from.shifted(1, 2), r.to.shifted(1, 2)
			return r
		}); got != want {
			t.Errorf("%s becomes %s, want %s", text, got, want)
		}
	}
}

func TestShifted(t *testing.T) {
	for formula, want := range map[string]string{
		`A1+$A1+A$1+$A$1`:                  `C2+$A2+C$1+$A$1`,
		`SUM(Data!A1:B2,'Q1 A1'!z9,Q1!A1)`: `SUM(Data!C2:D3,'Q1 A1'!AB10,Q1!C2)`,
		`LOG10(tax)*1.5E3+2&"A1"`:          `LOG10(tax)*1.5E3+2&"A1"`,
		`SUM(A:$B,1:2)+цена1+rate.A1`:      `SUM(C:$B,2:3)+цена1+rate.A1`,
		`[1]Data!A1+'[2]a b'!$B2`:          `[1]Data!C2+'[2]a b'!$B3`,
		`Tab1[[A1]:[B1]]+A1:INDEX(B1,2)`:   `Tab1[[A1]:[B1]]+C2:INDEX(D2,2)`,
	} {
		f, err := ParseCell(formula)
		if err != nil {
			t.Fatal(err)
		}
		if got := f.Shifted(1, 2); got != want {
			t.Errorf("%s became %s, want %s", formula, got, want)
		}
	}
}
