package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"
)

// newSheet is a sheet that was Put, with the empty part that awaits it.
type newSheet struct {
	Sheet
	part *part
}

var errDraft = errors.New("the new sheets could not be built")

// graft has excelize build the new sheets, and moves them, their styles and their charts into the workbook.
func (w *Workbook) graft(compress zip.Compressor) (err error) {
	sheets := slices.DeleteFunc(w.added, func(s newSheet) bool { return w.archive.part(s.part.name) != s.part })
	if w.added = nil; len(sheets) == 0 {
		return nil
	}
	var options excelize.Options
	if w.password != "" {
		// excelize spills a large sheet to a temporary file, unencrypted, unless it cannot make one.
		options.TmpDir = "\x00"
	}
	d := draft{file: excelize.NewFile(options)}
	defer func() { err = cmp.Or(err, d.file.Close()) }()
	if d.styles, err = w.openStyles(d.file); err != nil {
		return err
	}
	active := slices.IndexFunc(sheets, func(s newSheet) bool { return w.isActive(s.Name) })
	if active < 0 {
		active = len(sheets)
	}
	if err := d.begin(sheets, active); err != nil {
		return err
	}
	out := &draftOutput{sheets: map[string]*restorer{}, others: map[string]*bytes.Buffer{}, taken: map[string]int{}}
	for i, s := range sheets {
		standIns, err := d.fill(s.Sheet)
		if err != nil {
			return err
		}
		out.sheets[draftSheetPart(i)] = &restorer{dialect: w.dialect, values: standIns}
	}
	d.file.Styles, d.file.Theme = nil, nil // not wanted, so not worth the time to write
	packed, err := d.file.SetZipWriter(func(to io.Writer) excelize.ZipWriter {
		out.packer = zip.NewWriter(to)
		out.packer.RegisterCompressor(zip.Deflate, compress)
		return out
	}).WriteToBuffer()
	if err != nil {
		return err
	}
	files, err := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	if err != nil {
		return err
	}
	for i, s := range sheets {
		at := slices.IndexFunc(files.File, func(f *zip.File) bool { return f.Name == draftSheetPart(i) })
		if at < 0 {
			return errDraft
		}
		s.part.source = files.File[at]
		if err := w.graftCharts(s, out); err != nil {
			return err
		}
	}
	return nil
}

func draftSheetPart(i int) string { return "xl/worksheets/sheet" + strconv.Itoa(i+1) + ".xml" }

// graftCharts relates the parts in the order that excelize did, so that they get the same ids.
func (w *Workbook) graftCharts(s newSheet, from *draftOutput) error {
	if len(s.Charts) == 0 {
		return nil
	}
	move := func(owner, kind, contentType string) (*part, error) {
		stem := kind + "s/" + kind
		from.taken[kind]++
		drafted := from.others["xl/"+stem+strconv.Itoa(from.taken[kind])+".xml"]
		if drafted == nil {
			return nil, errDraft
		}
		p := w.archive.addNumbered(w.folder(stem), typePrefix+contentType)
		w.archive.relate(owner, w.relationType(kind), p.name)
		return p, p.hold(w.translate(bytes.ReplaceAll(drafted.Bytes(), themeGrey, plainGrey)))
	}
	drawing, err := move(s.part.name, "drawing", "drawing+xml")
	for i := 0; err == nil && i < len(s.Charts); i++ {
		var chart *part
		if chart, err = move(drawing.name, "chart", "drawingml.chart+xml"); err == nil {
			s.Charts[i].amend(chart.root)
		}
	}
	return err
}

// draftOutput takes a draft's parts from excelize. It packs the sheets, which may be large, and holds the rest.
type draftOutput struct {
	packer *zip.Writer
	sheets map[string]*restorer
	open   *restorer
	others map[string]*bytes.Buffer
	taken  map[string]int // of each kind
}

func (o *draftOutput) Create(name string) (_ io.Writer, err error) {
	if err := o.finishSheet(); err != nil {
		return nil, err
	}
	if o.open = o.sheets[name]; o.open != nil {
		o.open.to, err = o.packer.CreateHeader(header(name))
		return o.open, err
	}
	o.others[name] = new(bytes.Buffer)
	return o.others[name], nil
}

func (o *draftOutput) finishSheet() error {
	if o.open == nil {
		return nil
	}
	return o.open.finish()
}

func (o *draftOutput) AddFS(fs.FS) error { return errors.ErrUnsupported }

func (o *draftOutput) Close() error { return cmp.Or(o.finishSheet(), o.packer.Close()) }
