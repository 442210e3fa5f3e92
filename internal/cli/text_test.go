package cli

import (
	"slices"
	"strings"
	"testing"
	"time"
)

func TestTableAlignsAndDropsEmptyColumns(t *testing.T) {
	var out text
	out.table("llr", [][]string{{"Name", "Cell", "Value"}, {"鋼材鋼", "", "1"}, {"a\x1b\nb", "", "1,200.5"}}, "")
	if want := "Name      Value\n鋼材鋼        1\na  b    1,200.5\n"; out.String() != want {
		t.Errorf("got\n%swant\n%s", out.String(), want)
	}
}

func TestShortlistPrefersWhatMatters(t *testing.T) {
	chosen := shortlist(1000, func(i int) bool { return i == 700 })
	if len(chosen) != listedRows || !slices.IsSorted(chosen) || chosen[listedRows-1] != 700 {
		t.Errorf("got %v", chosen)
	}
}

func TestProgressLineRewritesItselfOnlyOnATerminal(t *testing.T) {
	var out strings.Builder
	if newProgressLine(&out).forSteps() != nil {
		t.Error("progress is shown where there is no terminal")
	}
	line := &progressLine{out: &out, width: 8}
	line.update(func() string { return "123456789" })
	line.next = time.Time{}
	line.update(func() string { return "abc" })
	line.clear()
	if want := "\r1234567\rabc    \r     \r"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}
