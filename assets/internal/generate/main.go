// Command generate makes the icon, the template and the example workbooks. The table
// models are kept as text in the folder models. Run it with "go generate ./assets".
package main

import (
	"embed"
	"errors"
	"image/png"
	"io"
	"log"

	"kaplan/internal/write/atomicfile"
	"kaplan/internal/write/xlsx"
)

//go:embed models
var models embed.FS

func main() {
	if err := generate(); err != nil {
		log.Fatal(err)
	}
}

func generate() error {
	production, err := models.ReadFile("models/production.csv")
	if err != nil {
		return err
	}
	faults := []error{
		atomicfile.Write("icon.png", func(w io.Writer) error { return png.Encode(w, icon()) }),
		save("template.xlsx", tableModel("template")),
		save("examples/bakery.xlsx", bakery),
		save("examples/discounts.xlsx", discounts),
		save("examples/delivery.xlsx", delivery),
		atomicfile.WriteBytes("examples/production.csv", production),
	}
	for _, name := range []string{"portfolio", "production", "advertising", "depot", "picture", "projects"} {
		faults = append(faults, save("examples/"+name+".xlsx", tableModel(name)))
	}
	return errors.Join(faults...)
}

func save(path string, fill func(*xlsx.Workbook) error) error {
	book := xlsx.New()
	if err := fill(book); err != nil {
		return err
	}
	return atomicfile.Write(path, book.Write)
}
