package main

import (
	"fmt"
	"slices"

	"kaplan/internal/read/sheet"
	"kaplan/internal/write/xlsx"
)

// product is one row of the bakery's plan. Its demand falls in a line as its price rises.
type product struct {
	name                      string
	price, cost, ceiling      float64
	demandIfFree, lostPerUnit float64
	ovenMinutes, flour        float64
}

var products = []product{
	{"Sourdough", 5.8, 1.4, 7, 2600, 340, 2.4, 0.55},
	{"Baguette", 2.2, 0.5, 3.2, 5200, 1450, 1.1, 0.25},
	{"Rye loaf", 5.2, 1.3, 6, 1500, 230, 2.8, 0.6},
	{"Croissant", 2.4, 0.6, 2.4, 6100, 1750, 0.7, 0.06},
	{"Fruit cake", 14, 4.8, 16, 620, 36, 6.5, 0.3},
}

const (
	planSheet               = "Plan"
	ovenHours, flourInStore = 130, 1500
)

// bakery is a workbook as people make them for Excel's Solver: cell formulas with their
// saved values, today's prices in the decision cells, and the set-up in hidden names.
func bakery(book *xlsx.Workbook) error {
	err := book.Put(xlsx.Sheet{
		Name: planSheet, Rows: slices.Values(bakeryRows()), NoGrid: true, Landscape: true,
		Widths: []float64{20, 13, 13, 13, 13, 15, 15, 14, 13, 13},
	})
	if err != nil {
		return err
	}
	book.Define(sheet.Name{Name: "oven_hours", RefersTo: "Plan!$D$12"})
	book.Define(sheet.Name{Name: "flour_in_store", RefersTo: "Plan!$D$13"})
	setUp(book, [][2]string{
		{"opt", "Plan!$B$15"}, {"typ", "1"}, {"val", "0"}, {"adj", "Plan!$B$5:$B$9"}, {"num", "3"},
		{"lhs1", "Plan!$B$12:$B$13"}, {"rel1", "1"}, {"rhs1", "Plan!$D$12:$D$13"},
		{"lhs2", "Plan!$B$5:$B$9"}, {"rel2", "1"}, {"rhs2", "Plan!$E$5:$E$9"},
		{"lhs3", "Plan!$C$5:$C$9"}, {"rel3", "3"}, {"rhs3", "0"},
		{"neg", "1"}, {"eng", "1"}, {"ver", "3"},
	})
	return nil
}

func bakeryRows() []xlsx.Row {
	rows := append(titled("A bakery's prices for the week"),
		headings("Product", "Price", "Demand", "Unit cost", "Highest price", "Demand if free", "Lost per 1.00", "Oven minutes", "Flour (kg)", "Profit"))
	var hours, flour, profit float64
	for _, p := range products {
		demand, r := p.demandIfFree-p.lostPerUnit*p.price, len(rows)+1
		rows = append(rows, row(xlsx.Text(p.name, label), xlsx.Number(p.price, decisionLike(money)),
			formula(fmt.Sprintf("F%d-G%[1]d*B%[1]d", r), demand, count),
			xlsx.Number(p.cost, money), xlsx.Number(p.ceiling, money), xlsx.Number(p.demandIfFree, count),
			xlsx.Number(p.lostPerUnit, count), xlsx.Number(p.ovenMinutes, money), xlsx.Number(p.flour, money),
			formula(fmt.Sprintf("(B%d-D%[1]d)*C%[1]d", r), (p.price-p.cost)*demand, money)))
		hours, flour, profit = hours+demand*p.ovenMinutes/60, flour+demand*p.flour, profit+(p.price-p.cost)*demand
	}
	return append(rows, xlsx.Row{}, headings("Resource", "Used", "", "Available"),
		row(xlsx.Text("Oven hours", label), formula("SUMPRODUCT(C5:C9,H5:H9)/60", hours, count), xlsx.Text("<=", sign), xlsx.Number(ovenHours, count)),
		row(xlsx.Text("Flour (kg)", label), formula("SUMPRODUCT(C5:C9,I5:I9)", flour, count), xlsx.Text("<=", sign), xlsx.Number(flourInStore, count)),
		xlsx.Row{},
		row(xlsx.Text("Weekly profit", strong), formula("SUM(J5:J9)", profit, objectiveLike(money))))
}
