package xlsx

import (
	"strconv"

	"github.com/xuri/excelize/v2"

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

// BarRows is how many rows a chart of so many bars covers.
func BarRows(bars int) int { return max(bars+3, 7) }

// Sizes in excelize's pixels.
const chartWidth, barChartWidth, rowHeight = 680, 540, 18

// options describes the chart to excelize.
func (c Chart) options(sheetName string) *excelize.Chart {
	chart := &excelize.Chart{
		Type: excelize.Scatter, Title: chartTitle(c.Title, excelize.Font{Size: 12, Bold: true}),
		XAxis: c.X.options(c.XTitle), YAxis: c.Y.options(c.YTitle),
		Dimension: excelize.ChartDimension{Width: chartWidth, Height: ChartRows * rowHeight},
		Format:    excelize.GraphicOptions{AltText: c.Title}, Legend: excelize.ChartLegend{Position: "none"},
		Fill: solid(White), Border: line(LightGrey, 0.75), VaryColors: new(false), ShowBlanksAs: "gap",
	}
	firstRow, marker := 2, "none"
	if c.Markers {
		marker = "circle"
	}
	if len(c.Series) > 1 {
		chart.Legend.Position = "bottom"
	}
	if c.BarsFrom > 0 {
		firstRow, chart.Type, chart.Title, chart.GapWidth = c.BarsFrom, excelize.Bar, excelize.ChartTitle{}, new(uint(50))
		chart.Dimension = excelize.ChartDimension{Width: barChartWidth, Height: uint(BarRows(c.LastRow-firstRow+1) * rowHeight)}
		// The first bar is at the top, which puts the high end of their axis at the bottom.
		chart.XAxis.ReverseOrder, chart.XAxis.MajorGridLines, chart.XAxis.TickLabelSkip = true, false, 1
		chart.YAxis.TickLabelPosition, chart.YAxis.MajorUnit = excelize.ChartTickLabelHigh, 0
		chart.XAxis.Font.Size, chart.YAxis.Font.Size = 8, 8
	}
	for _, s := range c.Series {
		chart.Series = append(chart.Series, excelize.ChartSeries{
			Name:       reference(sheetName, s.Column, firstRow-1, firstRow-1),
			Categories: reference(sheetName, c.XColumn, firstRow, c.LastRow),
			Values:     reference(sheetName, s.Column, firstRow, c.LastRow),
			Fill:       solid(s.Colour), Line: line(s.Colour, 1.5),
			Marker: excelize.ChartMarker{Symbol: marker, Fill: solid(s.Colour), Border: line(s.Colour, 0.75)},
		})
	}
	return chart
}

func (a Axis) options(title string) excelize.ChartAxis {
	axis := excelize.ChartAxis{
		Title: chartTitle(title, excelize.Font{Size: 10}), Font: excelize.Font{Color: Grey},
		MajorGridLines: true, MajorUnit: rounded(a.Step), TickLabelPosition: excelize.ChartTickLabelLow,
		NumFmt: excelize.ChartNumFmt{CustomNumFmt: a.Format},
	}
	if a.Min < a.Max {
		axis.Minimum, axis.Maximum = new(rounded(a.Min)), new(rounded(a.Max))
	}
	if a.Log {
		axis.LogBase = 10
	}
	return axis
}

// rounded drops the noise from a multiple of a step, which an axis would show in its labels.
func rounded(v float64) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 12, 64), 64)
	return v
}

// excelize draws gridlines in a colour of the theme, which the user's workbook may have changed, or may lack.
var (
	themeGrey = []byte(`<a:schemeClr val="tx1"><a:lumMod val="15000"></a:lumMod><a:lumOff val="85000"></a:lumOff></a:schemeClr>`)
	plainGrey = []byte(`<a:srgbClr val="` + LightGrey + `"/>`)
)

// amend sets what excelize cannot. It leaves Excel to make up a missing title, writes the X axis
// of lines as if it held categories, and gives the title of their Y axis a second direction.
func (c Chart) amend(chartSpace *element) {
	chart := chartSpace.first("chart")
	if chart.first("title") == nil {
		chart.ensure("autoTitleDeleted", []string{"autoTitleDeleted"}).set("val", "1")
	}
	plot := chart.first("plotArea")
	axes := plot.all("valAx")
	if len(axes) != 2 {
		return
	}
	for _, series := range plot.first("scatterChart").all("ser") {
		if x := series.first("xVal").first("strRef"); x != nil {
			x.name = x.sibling("numRef").name
		}
	}
	axes[0].removeIf(func(e *element) bool {
		return e.is("auto") || e.is("lblAlgn") || e.is("lblOffset") || e.is("noMultiLvlLbl")
	})
	axes[0].add("crossBetween", "val", "midCat")
	if c.X.Step > 0 {
		axes[0].add("majorUnit", "val", strconv.FormatFloat(rounded(c.X.Step), 'g', -1, 64))
	}
	if title := axes[1].first("title"); title != nil {
		title.removeIf(func(e *element) bool { return e.is("txPr") })
	}
}

func chartTitle(text string, font excelize.Font) excelize.ChartTitle {
	if font.Color = "000000"; text == "" {
		return excelize.ChartTitle{}
	}
	return excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: text, Font: &font}}}
}

func solid(colour string) excelize.Fill {
	return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{colour}}
}

func line(colour string, points float64) excelize.LineOptions {
	return excelize.LineOptions{Type: excelize.LineSolid, Fill: solid(colour), Width: points}
}

func reference(sheetName string, column, firstRow, lastRow int) string {
	letters := "$" + sheet.ColumnName(column) + "$"
	text := quoted(sheetName) + "!" + letters + strconv.Itoa(firstRow)
	if lastRow > firstRow {
		text += ":" + letters + strconv.Itoa(lastRow)
	}
	return text
}
