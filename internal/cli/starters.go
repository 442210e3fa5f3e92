package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"kaplan/assets"
	"kaplan/internal/write/atomicfile"
)

// examplePrefix, in place of a file's path, names a built-in example.
const examplePrefix = "example:"

func exampleName(e assets.Example) string { return strings.TrimSuffix(e.File, ".xlsx") }

func findExample(name string) (assets.Example, error) {
	for _, e := range assets.Examples() {
		if strings.EqualFold(name, e.File) || strings.EqualFold(name, exampleName(e)) {
			return e, nil
		}
	}
	return assets.Example{}, fmt.Errorf(`there is no example %q; "kaplan examples" lists them`, name)
}

func (p Program) template(_ context.Context, r *request) (int, error) {
	file := r.files[0]
	if !strings.EqualFold(filepath.Ext(file), ".xlsx") {
		return exitUsage, usagef("%s: a template's name ends in .xlsx", file)
	}
	if err := create(file, assets.Template()); err != nil {
		return exitError, err
	}
	fmt.Fprintf(p.Out, "Wrote %s. Fill it in, and then run: kaplan solve %[1]s\n", file)
	return exitOK, nil
}

func (p Program) examples(_ context.Context, r *request) (int, error) {
	if len(r.files) == 0 {
		return exitOK, p.show((*text).examples, r, nil)
	}
	if err := os.MkdirAll(r.files[0], 0o777); err != nil {
		return exitError, err
	}
	var faults []error
	for _, e := range assets.Examples() {
		file := filepath.Join(r.files[0], e.File)
		if err := create(file, e.Data()); err != nil {
			faults = append(faults, err)
		} else {
			fmt.Fprintln(p.Out, "Wrote", file)
		}
	}
	return exitOK, errors.Join(faults...)
}

// create writes a new file. One that is there may be a model which the user has filled in.
func create(file string, data []byte) error {
	if _, err := os.Lstat(file); err == nil {
		return fmt.Errorf("%s exists already, and was left as it is; choose another name", file)
	}
	return atomicfile.WriteBytes(file, data)
}
