package preferences

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func file(t *testing.T, contents string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "settings.json")
	if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// The file under testdata is never edited: it stands for those on users' disks.
func TestFormat1StillOpens(t *testing.T) {
	p := Load("testdata/format-1.json")
	if p.Theme != Dark || p.Width != 1200 || p.Height != 700 || p.Folder != "/home/analyst/plans" ||
		p.Solve != (Solve{"kaplan", "0.1%", "90"}) ||
		!slices.Equal(p.Recent, []string{"/home/analyst/plans/budget.xlsx", "/home/analyst/plans/depots.csv"}) {
		t.Errorf("read %+v", p)
	}
}

func TestALaterVersionsFieldsSurviveASave(t *testing.T) {
	path := file(t, `{"format": 7, "theme": "sepia", "zoom": 1.5, "width": 900}`)
	p := Load(path)
	p.Height = 600
	if err := p.Save(); err != nil {
		t.Fatal(err)
	}
	saved, _ := os.ReadFile(path)
	if again := Load(path); again.Format != 7 || again.Width != 900 || again.Height != 600 || again.Theme != System ||
		!strings.Contains(string(saved), `"zoom": 1.5`) {
		t.Errorf("saved %s", saved)
	}
}

func TestDamagedFileGivesDefaults(t *testing.T) {
	for _, contents := range []string{"", "{", "null", "[1]", `{"width": "wide"}`} {
		p := Load(file(t, contents))
		if err := p.Save(); err != nil || p.Format != format || p.Theme != System || p.Width != 0 {
			t.Errorf("%q: read %+v, and saving gave %v", contents, p, err)
		}
	}
}

func TestRecentFilesAreFewAndDistinct(t *testing.T) {
	p := Load("")
	for _, i := range []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 5} {
		p.Remember(strconv.Itoa(i))
	}
	if got := strings.Join(p.Recent, ""); got != "59876432" {
		t.Errorf("recent files are %s", got)
	}
}
