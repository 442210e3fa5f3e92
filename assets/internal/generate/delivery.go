package main

import (
	"fmt"
	"math"
	"slices"

	"kaplan/internal/read/sheet"
	"kaplan/internal/write/xlsx"
)

// delivery is a van's round from its depot: an all-different order, and a table of distances read by INDEX.
func delivery(book *xlsx.Workbook) error {
	const costPerKm = 1.35
	places := []struct {
		name        string
		east, north float64
	}{
		{"Bakery", 12, 31}, {"Chemist", 44, 8}, {"Dairy", 27, 46}, {"Florist", 5, 9}, {"Garage", 52, 37}, {"Hotel", 21, 18}, {"Library", 38, 52},
		{"Market", 9, 48}, {"Museum", 57, 19}, {"School", 33, 3}, {"Station", 41, 28}, {"Surgery", 2, 24}, {"Theatre", 18, 2}, {"Zoo", 59, 50}, {"Depot", 29, 27},
	}
	km := func(a, b int) float64 {
		return math.Round(math.Hypot(places[a].east-places[b].east, places[a].north-places[b].north))
	}
	depot, names, table := len(places)-1, []string{}, []xlsx.Row{}
	for a, from := range places {
		cells := []xlsx.Cell{xlsx.Text(from.name, label)}
		for b := range places {
			cells = append(cells, xlsx.Number(km(a, b), count))
		}
		names, table = append(names, from.name), append(table, row(cells...))
	}
	rows, total := append(titled("A delivery tour"), headings("Stop", "Place number", "Place", "Kilometres")), 0.0
	for stop := range len(places) + 1 {
		r, place, title, style := len(rows)+1, (stop+depot)%len(places), fmt.Sprint("Stop ", stop), decisionLike(count)
		if place == depot {
			title, style = map[bool]string{true: "Start", false: "End"}[stop == 0], count
		}
		name := xlsx.Text(places[place].name, &xlsx.Style{Rule: xlsx.LightGrey, Align: xlsx.Right})
		name.Formula = fmt.Sprintf("INDEX(Distances!$A$2:$A$16,B%d)", r)
		cells := []xlsx.Cell{xlsx.Text(title, label), xlsx.Number(float64(place+1), style), name}
		if leg := km((place+depot)%len(places), place); stop > 0 {
			cells, total = append(cells, formula(fmt.Sprintf("INDEX(Distances!$B$2:$P$16,B%d,B%d)", r-1, r), leg, count)), total+leg
		}
		rows = append(rows, row(cells...))
	}
	rows = append(rows, xlsx.Row{}, row(xlsx.Text("Cost per km", label), xlsx.Number(costPerKm, money)),
		row(xlsx.Text("Cost of the round", strong), formula("B22*SUM(D6:D20)", costPerKm*total, objectiveLike(money))))
	if err := book.Put(xlsx.Sheet{Name: planSheet, Rows: slices.Values(rows), NoGrid: true, Widths: []float64{20, 15, 14, 13}}); err != nil {
		return err
	}
	book.Define(sheet.Name{Name: "cost_per_km", RefersTo: "Plan!$B$22"})
	setUp(book, [][2]string{
		{"opt", "Plan!$B$23"}, {"typ", "2"}, {"val", "0"}, {"adj", "Plan!$B$6:$B$19"}, {"num", "1"},
		{"lhs1", "Plan!$B$6:$B$19"}, {"rel1", "6"}, {"rhs1", `"AllDifferent"`}, {"neg", "1"}, {"eng", "3"}, {"ver", "3"},
	})
	table = append([]xlsx.Row{headings("Kilometres", names...)}, table...)
	return book.Put(xlsx.Sheet{Name: "Distances", Rows: slices.Values(table), NoGrid: true, Landscape: true, Widths: slices.Repeat([]float64{11}, len(places)+1)})
}
