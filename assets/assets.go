// Package assets holds the files built into the program: its icon, a template and
// the example models. The bytes that it returns must not be changed.
package assets

import "embed"

//go:generate go run ./internal/generate

var (
	//go:embed icon.png
	icon []byte
	//go:embed template.xlsx
	template []byte
	//go:embed examples
	examples embed.FS
)

// Icon is the program's icon, as a PNG file.
func Icon() []byte { return icon }

// Template is a commented workbook to fill in, which solves as it stands.
func Template() []byte { return template }

// Example is a model that ships with the program.
type Example struct {
	File  string // its name, such as portfolio.xlsx
	Title string
	About string // one line
	Sweep Sweep
}

// Sweep is a parameter worth sweeping, and a range that shows why.
type Sweep struct {
	Parameter string
	From, To  float64
	Steps     int
}

// Data gives the contents of the example's file, or nil if there is no such example.
func (e Example) Data() []byte {
	data, _ := examples.ReadFile("examples/" + e.File)
	return data
}

// Examples lists the example models, in the order in which to offer them.
func Examples() []Example {
	budget := Sweep{"budget", 100, 800, 15}
	return []Example{
		{"portfolio.xlsx", "Portfolio with a risk limit",
			"The best return from eight kinds of asset, with volatility capped.", Sweep{"max_risk", 0.02, 0.14, 13}},
		{"production.xlsx", "Production at two plants",
			"Machines, labour and energy for Cobb-Douglas output, within a budget.", budget},
		{"advertising.xlsx", "Advertising budget",
			"Six channels with diminishing returns, and an audience to reach.", Sweep{"budget", 200, 1600, 15}},
		{"depot.xlsx", "Where to build a depot",
			"The least driving to seven towns, from a site near the railway.", Sweep{"rail_distance", 10, 50, 17}},
		{"bakery.xlsx", "A bakery's prices",
			"An Excel Solver workbook, opened as it is: prices against demand.", Sweep{"oven_hours", 80, 180, 11}},
		{"projects.xlsx", "Which projects to fund",
			"Yes-or-no decisions under two budgets, staffing and a risk limit.", Sweep{"budget", 500, 3000, 26}},
		{"discounts.xlsx", "Quantity discounts",
			"Price breaks and delivery charges, written with IF as they are.", Sweep{"parts_needed", 1000, 2800, 10}},
		{"delivery.xlsx", "A delivery tour",
			"The shortest round of 14 stops, from a table of distances.", Sweep{"cost_per_km", 1, 2, 5}},
		{"picture.xlsx", "Kaplan's method in a picture",
			"Two variables, so that every vertex and every cut can be drawn.", Sweep{"radius", 2, 6, 9}},
		{"production.csv", "Production, as a CSV file",
			"The two plants again, with every table in one text file.", budget},
	}
}
