package exporter

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"kaplan/importer"
	"kaplan/internal/read/document"
	"kaplan/internal/write/atomicfile"
	"kaplan/internal/write/exchange"
)

// ErrEnding is in the chain of Convert's error for a path with none of its endings.
var ErrEnding = errors.New("the name must end in .xlsx, .mps or .lp")

// Convert writes a file in the format that path's ending names: .xlsx (or .xlsm), .mps or .lp. The
// last two hold only linear and quadratic formulas. A file already at path is replaced, unless it is
// the one that was read. The notes are what the user should know of the result.
func Convert(path string, file *importer.File) (notes []string, err error) {
	d := (*document.Document)(file)
	write := map[string]func(*exchange.Problem) (string, []string){".mps": (*exchange.Problem).MPS, ".lp": (*exchange.Problem).LP}[strings.ToLower(filepath.Ext(path))]
	switch {
	case write == nil && CheckName(path) != nil:
		return nil, fmt.Errorf("%s: %w", path, ErrEnding)
	case isSameFile(path, d.Path()):
		return nil, fmt.Errorf("%s is the file to be converted; choose another name", path)
	case write == nil:
		return d.Book().Notes, SaveFile(path, file)
	}
	m, err := file.Build()
	if err != nil {
		return nil, err
	}
	problem, err := exchange.Expand(m)
	if err != nil {
		return nil, err
	}
	text, notes := write(problem)
	if d.Book().Password != "" {
		notes = append(notes, "The workbook has a password, which "+filepath.Base(path)+" cannot have.")
	}
	return slices.Concat(m.Warnings, notes), atomicfile.WriteBytes(path, []byte(text))
}

func isSameFile(a, b string) bool {
	first, err := os.Stat(a)
	second, other := os.Stat(b)
	return err == nil && other == nil && os.SameFile(first, second)
}
