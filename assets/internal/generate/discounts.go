package main

import (
	"fmt"
	"slices"

	"kaplan/internal/read/sheet"
	"kaplan/internal/write/xlsx"
)

// discounts buys one part from suppliers whose prices fall with the size of the order, and who charge for a delivery.
func discounts(book *xlsx.Workbook) error {
	const needed = 2300
	suppliers := []struct {
		name                                              string
		order, most, price, from, lower, delivery, faulty float64
	}{
		{"North", 460, 1200, 10.4, 800, 9.1, 350, 0.02},
		{"East", 460, 900, 9.9, 600, 9.4, 200, 0.035},
		{"South", 460, 1500, 10.8, 1200, 8.7, 600, 0.04},
		{"West", 460, 700, 10.1, 400, 9.6, 120, 0.01},
		{"Harbour", 460, 1000, 11.2, 700, 9.3, 260, 0.015},
	}
	rows := append(titled("Quantity discounts"),
		headings("Supplier", "Order", "Can supply", "List price", "Discount from", "Discount price", "Delivery", "Faulty share", "Price paid", "Cost"))
	var bought, faulty, total float64
	for _, s := range suppliers {
		r, paid := len(rows)+1, s.price
		if s.order >= s.from {
			paid = s.lower
		}
		cost := s.order*paid + s.delivery
		rows = append(rows, row(xlsx.Text(s.name, label), xlsx.Number(s.order, decisionLike(count)), xlsx.Number(s.most, count), xlsx.Number(s.price, money),
			xlsx.Number(s.from, count), xlsx.Number(s.lower, money), xlsx.Number(s.delivery, money), xlsx.Number(s.faulty, &xlsx.Style{Rule: xlsx.LightGrey, Format: "0.0%"}),
			formula(fmt.Sprintf("IF(B%d>=E%[1]d,F%[1]d,D%[1]d)", r), paid, money), formula(fmt.Sprintf("B%d*I%[1]d+IF(B%[1]d>0,G%[1]d,0)", r), cost, money)))
		bought, faulty, total = bought+s.order, faulty+s.order*s.faulty, total+cost
	}
	rows = append(rows, xlsx.Row{}, headings("Condition", "Planned", "", "Limit"),
		row(xlsx.Text("Parts bought", label), formula("SUM(B5:B9)", bought, count), xlsx.Text(">=", sign), xlsx.Number(needed, count)),
		row(xlsx.Text("Faulty parts", label), formula("SUMPRODUCT(B5:B9,H5:H9)", faulty, count), xlsx.Text("<=", sign), xlsx.Number(64, count)),
		xlsx.Row{}, row(xlsx.Text("Total cost", strong), formula("SUM(J5:J9)", total, objectiveLike(money))))
	err := book.Put(xlsx.Sheet{Name: planSheet, Rows: slices.Values(rows), NoGrid: true, Landscape: true, Widths: []float64{16, 12, 12, 12, 15, 15, 12, 13, 12, 13}})
	book.Define(sheet.Name{Name: "parts_needed", RefersTo: "Plan!$D$12"})
	setUp(book, [][2]string{
		{"opt", "Plan!$B$15"}, {"typ", "2"}, {"val", "0"}, {"adj", "Plan!$B$5:$B$9"}, {"num", "4"},
		{"lhs1", "Plan!$B$12"}, {"rel1", "3"}, {"rhs1", "Plan!$D$12"},
		{"lhs2", "Plan!$B$13"}, {"rel2", "1"}, {"rhs2", "Plan!$D$13"},
		{"lhs3", "Plan!$B$5:$B$9"}, {"rel3", "1"}, {"rhs3", "Plan!$C$5:$C$9"},
		{"lhs4", "Plan!$B$5:$B$9"}, {"rel4", "4"}, {"rhs4", `"integer"`},
		{"neg", "1"}, {"eng", "3"}, {"ver", "3"},
	})
	return err
}
