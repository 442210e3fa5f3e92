package exporter_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"kaplan/exporter"
	"kaplan/importer"
	"kaplan/solver"
)

// Import a model with one parameter changed, solve it, and export the report.
func Example() {
	m, err := importer.Open("testdata/model.csv", importer.Options{Set: map[string]string{"radius": "5"}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := solver.Solve(context.Background(), m, solver.Options{Gap: 1e-9})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.2f\n", result.Status, result.Objective)
	for i, v := range m.Variables {
		fmt.Printf("%s = %.2f\n", v.Name, result.Variables[i].Value)
	}

	folder, err := os.MkdirTemp("", "kaplan")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(folder) }()
	if err := exporter.Save(filepath.Join(folder, "report.xlsx"), m, result); err != nil {
		fmt.Println(err)
	}
	// Output:
	// optimal: 25.00
	// steel = 3.00
	// labour = 4.00
}
