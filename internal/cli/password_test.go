package cli

import (
	"errors"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"kaplan/assets"
	"kaplan/importer"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

func protectedFile(t *testing.T, password string) string {
	t.Helper()
	data, err := excelize.Encrypt(assets.Template(), &excelize.Options{Password: password})
	if err != nil {
		t.Fatal(err)
	}
	return modelFile(t, string(data))
}

func TestPasswordFromTheEnvironment(t *testing.T) {
	path := protectedFile(t, "sésame")
	for password, want := range map[string]struct {
		exit int
		says string
	}{"": {exitError, "protected by a password; put it in"}, "sesame": {exitError, "is not the one"}, "sésame": {exitOK, `"optimal"`}} {
		t.Setenv(passwordVariable, password)
		if o := expect(t, want.exit, []string{"solve", path, "--json"}, want.says); strings.Contains(o.out+o.err, "same") {
			t.Errorf("the password was printed: %s%s", o.out, o.err)
		}
	}
}

func TestPasswordIsAskedForAgain(t *testing.T) {
	t.Setenv(passwordVariable, "")
	path, answers := protectedFile(t, "right"), []string{"wrong", "right", "wrong", "wrong", "wrong"}
	ask := func(string) (answer string, _ error) {
		answer, answers = answers[0], answers[1:]
		return answer, nil
	}
	file, err := load(path, ask)
	if err != nil {
		t.Fatal(err)
	}
	m, err := file.Build()
	if err != nil {
		t.Fatal(err)
	}
	if c, err := m.Source.Copy(nil); err != nil || c.(sheet.Copy).Password != "right" {
		t.Errorf("the copy is not to be protected: %v", err)
	}
	if _, err := load(path, ask); !errors.Is(err, importer.ErrWrongPassword) || !errors.As(err, new(model.Problems)) || len(answers) > 0 {
		t.Errorf("got %v, with %q left", err, answers)
	}
}

func TestExcelsBuiltInPasswordIsNotAskedFor(t *testing.T) {
	t.Setenv(passwordVariable, "")
	expect(t, exitOK, []string{"check", protectedFile(t, "VelvetSweatshop")})
}
