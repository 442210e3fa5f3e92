package xlsx

import (
	"cmp"
	"strconv"

	"kaplan/internal/read/sheet"
)

// Chart is a native chart of lines through the points in a sheet's columns. Row 1
// names each series, and a blank cell leaves a gap.
type Chart struct {
	Title          string
	XTitle, YTitle string
	XColumn        int
	Series         []Series
	LastRow        int
	X, Y           Axis
	Markers        bool
	Row, Column    int // the cell under its top left corner
	// BarsFrom, if not 0, makes it a chart of bars named in XColumn from this row on, as tall as their rows.
	BarsFrom int
}

// Series is one line of a chart.
type Series struct {
	Column int
	Colour string // RRGGBB
}

// Axis is one scale of a chart. With Min equal to Max the spreadsheet chooses its ends.
type Axis struct {
	Min, Max float64
	Step     float64 // between labels, as a factor on a log axis; 0 to let the spreadsheet choose
	Log      bool
	Format   string // an Excel number format
}

// ChartRows is how many rows of the usual height a chart covers.
const ChartRows = 19

// A chart's size, in the drawing's unit of 1/12,700 of a point.
const (
	chartWidth  = 470 * 12700
	chartHeight = ChartRows * 15 * 12700
)

func (w *Workbook) addCharts(sheetPart string, s Sheet) {
	if len(s.Charts) == 0 {
		return
	}
	a := w.archive
	drawing := a.addNumbered(w.folder("drawings/drawing"), typePrefix+"drawing+xml",
		func(out *output) { w.writeDrawing(out, s.Charts) })
	a.relate(sheetPart, w.relationType("drawing"), drawing)
	for _, c := range s.Charts {
		chart := a.addNumbered(w.folder("charts/chart"), typePrefix+"drawingml.chart+xml",
			func(out *output) { w.writeChart(out, s.Name, c) })
		a.relate(drawing, w.relationType("chart"), chart)
	}
}

func (d dialect) drawingNamespaces() string {
	return ` xmlns:a="` + d.namespace("drawingml", "main") + `" xmlns:c="` + d.namespace("drawingml", "chart") +
		`" xmlns:r="` + d.relationships() + `"`
}

func (d dialect) writeDrawing(out *output, charts []Chart) {
	out.text(declaration, `<xdr:wsDr xmlns:xdr="`, d.namespace("drawingml", "spreadsheetDrawing"), `"`, d.drawingNamespaces(), ">")
	for i, c := range charts {
		width, height := chartWidth, chartHeight
		if c.BarsFrom > 0 {
			width, height = chartWidth*4/5, BarRows(c.LastRow-c.BarsFrom+1)*usualHeight*12700
		}
		out.printf(`<xdr:oneCellAnchor><xdr:from><xdr:col>%d</xdr:col><xdr:colOff>0</xdr:colOff>`+
			`<xdr:row>%d</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:from><xdr:ext cx="%d" cy="%d"/>`,
			c.Column-1, c.Row-1, width, height)
		out.printf(`<xdr:graphicFrame macro=""><xdr:nvGraphicFramePr><xdr:cNvPr id="%d" name="Chart %d" descr="%s"/>`+
			`<xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr><xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm>`+
			`<a:graphic><a:graphicData uri="%s"><c:chart r:id="rId%[2]d"/></a:graphicData></a:graphic></xdr:graphicFrame>`+
			`<xdr:clientData/></xdr:oneCellAnchor>`, i+2, i+1, escaped(c.Title), d.namespace("drawingml", "chart"))
	}
	out.text("</xdr:wsDr>")
}

// BarRows is how many rows a chart of so many bars covers.
func BarRows(bars int) int { return max(bars+3, 7) }

func (d dialect) writeBars(out *output, sheetName string, c Chart) {
	out.text(declaration, "<c:chartSpace", d.drawingNamespaces(), `><c:roundedCorners val="0"/><c:chart><c:autoTitleDeleted val="1"/>`,
		`<c:plotArea><c:layout/><c:barChart><c:barDir val="bar"/><c:grouping val="clustered"/><c:varyColors val="0"/>`,
		`<c:ser><c:idx val="0"/><c:order val="0"/><c:spPr>`, solid(c.Series[0].Colour), `</c:spPr><c:invertIfNegative val="0"/>`,
		"<c:cat><c:strRef><c:f>", reference(sheetName, c.XColumn, c.BarsFrom, c.LastRow), "</c:f></c:strRef></c:cat>",
		"<c:val><c:numRef><c:f>", reference(sheetName, c.Series[0].Column, c.BarsFrom, c.LastRow), "</c:f></c:numRef></c:val></c:ser>",
		`<c:gapWidth val="50"/><c:axId val="1"/><c:axId val="2"/></c:barChart>`,
		`<c:catAx><c:axId val="1"/><c:scaling><c:orientation val="maxMin"/></c:scaling><c:delete val="0"/><c:axPos val="l"/>`,
		`<c:majorTickMark val="none"/><c:minorTickMark val="none"/><c:tickLblPos val="low"/>`, smallLabels,
		`<c:crossAx val="2"/><c:crosses val="autoZero"/><c:tickLblSkip val="1"/></c:catAx>`,
		`<c:valAx><c:axId val="2"/><c:scaling><c:orientation val="minMax"/>`)
	if c.Y.Min < c.Y.Max {
		out.printf(`<c:max val="%.12g"/><c:min val="%.12g"/>`, c.Y.Max, c.Y.Min)
	}
	out.text(`</c:scaling><c:delete val="0"/><c:axPos val="b"/><c:majorGridlines><c:spPr>`, line("E7E6E6", 1), "</c:spPr></c:majorGridlines>",
		`<c:numFmt formatCode="`, escaped(cmp.Or(c.Y.Format, "General")), `" sourceLinked="0"/><c:majorTickMark val="out"/><c:minorTickMark val="none"/><c:tickLblPos val="nextTo"/>`, smallLabels,
		`<c:crossAx val="1"/><c:crosses val="max"/><c:crossBetween val="between"/></c:valAx></c:plotArea><c:plotVisOnly val="1"/></c:chart>`,
		"<c:spPr>", solid("FFFFFF"), line("D9D9D9", 1), "</c:spPr></c:chartSpace>")
}

const smallLabels = `<c:txPr><a:bodyPr/><a:p><a:pPr><a:defRPr sz="800"/></a:pPr></a:p></c:txPr>`

func (d dialect) writeChart(out *output, sheetName string, c Chart) {
	if c.BarsFrom > 0 {
		d.writeBars(out, sheetName, c)
		return
	}
	out.text(declaration, "<c:chartSpace", d.drawingNamespaces(), `><c:roundedCorners val="0"/><c:chart>`,
		chartTitle(c.Title, `sz="1200" b="1"`), `<c:autoTitleDeleted val="0"/><c:plotArea><c:layout/>`,
		`<c:scatterChart><c:scatterStyle val="lineMarker"/><c:varyColors val="0"/>`)
	for i, s := range c.Series {
		marker := `<c:symbol val="none"/>`
		if c.Markers {
			marker = `<c:symbol val="circle"/><c:size val="5"/><c:spPr>` + solid(s.Colour) + line(s.Colour, 1) + `</c:spPr>`
		}
		out.printf(`<c:ser><c:idx val="%d"/><c:order val="%[1]d"/><c:tx><c:strRef><c:f>%s</c:f></c:strRef></c:tx>`,
			i, reference(sheetName, s.Column, 1, 1))
		out.text("<c:spPr>", line(s.Colour, 2), "</c:spPr><c:marker>", marker, "</c:marker>",
			"<c:xVal><c:numRef><c:f>", reference(sheetName, c.XColumn, 2, c.LastRow), "</c:f></c:numRef></c:xVal>",
			"<c:yVal><c:numRef><c:f>", reference(sheetName, s.Column, 2, c.LastRow), "</c:f></c:numRef></c:yVal>",
			`<c:smooth val="0"/></c:ser>`)
	}
	out.text(`<c:axId val="1"/><c:axId val="2"/></c:scatterChart>`)
	c.X.write(out, 1, "b", c.XTitle)
	c.Y.write(out, 2, "l", c.YTitle)
	out.text("</c:plotArea>")
	if len(c.Series) > 1 {
		out.text(`<c:legend><c:legendPos val="b"/><c:overlay val="0"/></c:legend>`)
	}
	out.text(`<c:plotVisOnly val="1"/><c:dispBlanksAs val="gap"/></c:chart>`,
		"<c:spPr>", solid("FFFFFF"), line("D9D9D9", 1), "</c:spPr></c:chartSpace>")
}

// write gives the axis with this id, 1 or 2, which crosses the other at its low end.
func (a Axis) write(out *output, id int, side, title string) {
	out.printf(`<c:valAx><c:axId val="%d"/><c:scaling>`, id)
	if a.Log {
		out.text(`<c:logBase val="10"/>`)
	}
	out.text(`<c:orientation val="minMax"/>`)
	if a.Min < a.Max {
		out.printf(`<c:max val="%.12g"/><c:min val="%.12g"/>`, a.Max, a.Min)
	}
	out.text(`</c:scaling><c:delete val="0"/><c:axPos val="`, side, `"/>`,
		"<c:majorGridlines><c:spPr>", line("E7E6E6", 1), "</c:spPr></c:majorGridlines>", chartTitle(title, `sz="1000" b="0"`))
	if a.Format == "" {
		a.Format = "General"
	}
	out.text(`<c:numFmt formatCode="`, escaped(a.Format), `" sourceLinked="0"/>`,
		`<c:majorTickMark val="out"/><c:minorTickMark val="none"/><c:tickLblPos val="low"/>`,
		"<c:spPr>", line("A6A6A6", 1), "</c:spPr>")
	out.printf(`<c:crossAx val="%d"/><c:crosses val="min"/><c:crossBetween val="midCat"/>`, 3-id)
	if a.Step > 0 {
		out.printf(`<c:majorUnit val="%.12g"/>`, a.Step)
	}
	out.text("</c:valAx>")
}

func chartTitle(text, font string) string {
	return `<c:title><c:tx><c:rich><a:bodyPr/><a:p><a:r><a:rPr lang="en-GB" ` + font + `/><a:t>` + escaped(text) +
		`</a:t></a:r></a:p></c:rich></c:tx><c:overlay val="0"/></c:title>`
}

func solid(colour string) string {
	return `<a:solidFill><a:srgbClr val="` + colour + `"/></a:solidFill>`
}

// line is a stroke whose width is in pixels.
func line(colour string, width int) string {
	return `<a:ln w="` + strconv.Itoa(9525*width) + `">` + solid(colour) + "</a:ln>"
}

func reference(sheetName string, column, firstRow, lastRow int) string {
	letters := "$" + sheet.ColumnName(column) + "$"
	text := quoted(sheetName) + "!" + letters + strconv.Itoa(firstRow)
	if lastRow > firstRow {
		text += ":" + letters + strconv.Itoa(lastRow)
	}
	return escaped(text)
}
