package xlsx

import (
	"archive/zip"
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/klauspost/compress/flate"
)

const (
	contentTypesPart = "[Content_Types].xml"
	relationsType    = "application/vnd.openxmlformats-package.relationships+xml"
	noRelations      = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>`
	// maxEditedPart bounds what is unpacked into memory, whatever the archive claims.
	maxEditedPart = 1 << 30
)

// archive is the zip file under a workbook: parts, their types, and the relations
// that tie them together.
type archive struct {
	parts  []*part
	byName map[string]*part // in lower case, as names ignore case
	types  *element
}

// part is one file of the archive. Until it is loaded it is copied without unpacking.
type part struct {
	name           string
	source         *zip.File
	document, root *element
}

func openArchive(data []byte) (*archive, error) {
	reader, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	a := &archive{byName: map[string]*part{}}
	for _, file := range reader.File {
		name := strings.TrimPrefix(strings.ReplaceAll(file.Name, `\`, "/"), "/")
		// Some programs list folders too. They are no parts, and cannot be copied as such.
		if !strings.HasSuffix(name, "/") && a.part(name) == nil {
			a.keep(&part{name: name, source: file})
		}
	}
	a.types, err = a.load(contentTypesPart)
	return a, err
}

func (a *archive) part(name string) *part { return a.byName[strings.ToLower(name)] }

func (a *archive) keep(p *part) {
	a.parts = append(a.parts, p)
	a.byName[strings.ToLower(p.name)] = p
}

// head unpacks the start of a part.
func (p *part) head(size int64) ([]byte, error) {
	reader, err := p.source.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = reader.Close() }() // it only read
	data := bytes.NewBuffer(make([]byte, 0, min(uint64(size), p.source.UncompressedSize64)+bytes.MinRead))
	_, err = data.ReadFrom(io.LimitReader(reader, size))
	return data.Bytes(), err
}

// load gives the root of an XML part, to be edited in place.
func (a *archive) load(name string) (*element, error) {
	p := a.part(name)
	if p == nil || p.root == nil && p.source == nil {
		return nil, fmt.Errorf("the workbook lacks its part %s", name)
	}
	if p.root == nil {
		data, err := p.head(maxEditedPart)
		if err == nil {
			err = p.hold(data)
		}
		if err != nil {
			return nil, fmt.Errorf("the workbook's part %s cannot be read: %w", name, err)
		}
	}
	return p.root, nil
}

func (p *part) hold(data []byte) error {
	document, root, err := parse(data)
	if err == nil {
		p.document, p.root = document, root
	}
	return err
}

// addXML adds a part that starts as this fixed XML.
func (a *archive) addXML(name, xml string) *element {
	p := &part{name: name}
	_ = p.hold([]byte(declaration + xml)) // our own text is well formed
	a.keep(p)
	return p.root
}

// addNumbered adds an empty part under the first free name of the form stem1.xml.
func (a *archive) addNumbered(stem, contentType string) *part {
	for n := 1; ; n++ {
		if name := stem + strconv.Itoa(n) + ".xml"; a.part(name) == nil && a.part(relationsPart(name)) == nil {
			a.keep(&part{name: name})
			a.setType(name, contentType)
			return a.part(name)
		}
	}
}

func (a *archive) setType(name, contentType string) {
	a.dropType(name)
	a.types.add("Override", "PartName", "/"+name, "ContentType", contentType)
}

func (a *archive) dropType(name string) {
	a.types.removeIf(func(e *element) bool { return strings.EqualFold(e.get("PartName"), "/"+name) })
}

func relationsPart(owner string) string {
	folder, file := path.Split(owner)
	return folder + "_rels/" + file + ".rels"
}

// relation leads from one part to another.
type relation struct {
	id, kind string // kind is the last word of the type, such as "worksheet"
	target   string
}

// relations lists where a part leads within the archive. The owner "" is the archive itself.
func (a *archive) relations(owner string) ([]relation, error) {
	if a.part(relationsPart(owner)) == nil {
		return nil, nil
	}
	root, err := a.load(relationsPart(owner))
	var list []relation
	for _, e := range root.all("Relationship") {
		if e.get("TargetMode") == "External" {
			continue
		}
		target := strings.ReplaceAll(e.get("Target"), `\`, "/")
		if !strings.HasPrefix(target, "/") {
			target = path.Join(path.Dir(owner), target)
		}
		target = strings.TrimPrefix(target, "/")
		if plain, err := url.PathUnescape(target); err == nil && a.part(target) == nil {
			target = plain
		}
		list = append(list, relation{e.get("Id"), path.Base(e.get("Type")), target})
	}
	return list, err
}

// relate adds a relation and gives its id. The owner's relations are new or already loaded.
func (a *archive) relate(owner, relationType, target string) string {
	if a.part(relationsPart(owner)) == nil {
		a.addXML(relationsPart(owner), noRelations)
	}
	root := a.part(relationsPart(owner)).root
	existing := root.all("Relationship")
	for n := len(existing) + 1; ; n++ {
		id := "rId" + strconv.Itoa(n)
		if !slices.ContainsFunc(existing, func(e *element) bool { return e.get("Id") == id }) {
			root.add("Relationship", "Id", id, "Type", relationType, "Target", relativeTarget(owner, target))
			return id
		}
	}
}

// relativeTarget writes a target as Excel does, from the owner's folder, as some readers need.
func relativeTarget(owner, target string) string {
	up := ""
	for folder := path.Dir(owner); folder != "."; folder = path.Dir(folder) {
		if rest, ok := strings.CutPrefix(target, folder+"/"); ok {
			return up + rest
		}
		up += "../"
	}
	return up + target
}

// unrelate removes a relation, and with it every part that nothing else leads to.
func (a *archive) unrelate(owner, id string) error {
	before, after := map[*part]bool{}, map[*part]bool{}
	if err := a.reach("", before); err != nil {
		return err
	}
	a.part(relationsPart(owner)).root.removeIf(func(e *element) bool { return e.get("Id") == id })
	if err := a.reach("", after); err != nil {
		return err
	}
	a.parts = slices.DeleteFunc(a.parts, func(p *part) bool {
		if !before[p] || after[p] {
			return false
		}
		delete(a.byName, strings.ToLower(p.name))
		a.dropType(p.name)
		return true
	})
	return nil
}

func (a *archive) reach(owner string, seen map[*part]bool) error {
	seen[a.part(relationsPart(owner))] = true
	relations, err := a.relations(owner)
	for _, r := range relations {
		if p := a.part(r.target); err == nil && p != nil && !seen[p] {
			seen[p] = true
			err = a.reach(p.name, seen)
		}
	}
	return err
}

// fastCompressor packs one part after another.
func fastCompressor() zip.Compressor {
	compressor, err := flate.NewWriter(nil, flate.BestSpeed)
	return func(w io.Writer) (io.WriteCloser, error) {
		compressor.Reset(w)
		return compressor, err
	}
}

func (a *archive) write(to io.Writer, compress zip.Compressor) error {
	packer := zip.NewWriter(to)
	packer.RegisterCompressor(zip.Deflate, compress)
	out := &output{bufio.NewWriterSize(nil, 64<<10)}
	for _, p := range a.parts {
		if err := p.pack(packer, out); err != nil {
			return err
		}
	}
	return packer.Close()
}

func (p *part) pack(packer *zip.Writer, out *output) error {
	if p.document == nil {
		renamed := *p.source
		renamed.Name = p.name
		return packer.Copy(&renamed)
	}
	w, err := packer.CreateHeader(header(p.name))
	if err != nil {
		return err
	}
	out.Reset(w)
	p.document.write(out)
	return out.Flush()
}

// header dates a part as Excel does, so that the same workbook gives the same bytes.
func header(name string) *zip.FileHeader {
	return &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)}
}
