package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// The compiler keeps a package's own internal folder to itself. These are the other rules.
func TestImportsGoOneWay(t *testing.T) {
	// For each folder: what its packages may not import, and the exceptions to that.
	rules := []struct {
		from            string
		barred, allowed []string
	}{
		{"model", []string{"internal/read", "internal/write", "solver", "importer"}, nil},
		{"solver", []string{"internal/read", "internal/write", "internal/lp", "importer", "exporter"}, nil},
		{"solver/internal/local", []string{"solver/internal/integer", "solver/internal/branch"}, nil},
		{"internal/read", []string{"internal/write", "solver", "importer", "exporter"}, nil},
		{"internal/read/tables", []string{"internal/read/solverbook"}, nil},
		{"internal/cli", []string{"internal/read", "internal/write"}, []string{"internal/write/phrase", "internal/write/atomicfile"}},
		// The window edits an open file in memory, and shows its cells.
		{"ui", []string{"internal/read", "internal/write"}, []string{"internal/write/phrase", "internal/write/atomicfile",
			"internal/read/document", "internal/read/sheet", "internal/read/notation", "internal/read/formula"}},
	}
	under := func(path, folder string) bool { return path == folder || strings.HasPrefix(path, folder+"/") }
	checked := 0
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			target, own := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "kaplan/")
			for _, rule := range rules {
				if !own || !under(filepath.ToSlash(path), rule.from) {
					continue
				}
				checked++
				if slices.ContainsFunc(rule.barred, func(folder string) bool { return under(target, folder) }) && !slices.Contains(rule.allowed, target) {
					t.Errorf("%s imports %s", path, target)
				}
			}
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Errorf("%d imports were checked: %v", checked, err)
	}
}
