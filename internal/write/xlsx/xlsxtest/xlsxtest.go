// Package xlsxtest checks, for tests, the rules that Excel holds a workbook to. It
// shares no code with the writer.
package xlsxtest

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"io"
	"path"
	"slices"
	"strings"
	"testing"
)

// Parts unpacks a workbook.
func Parts(t testing.TB, data []byte) map[string]string {
	t.Helper()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	parts := map[string]string{}
	for _, file := range archive.File {
		reader, err := file.Open()
		if err != nil {
			t.Fatal(err)
		}
		contents, err := io.ReadAll(reader)
		if _, twice := parts[file.Name]; err != nil || twice {
			t.Fatalf("%s: stored twice: %v, error: %v", file.Name, twice, err)
		}
		parts[file.Name] = string(contents)
	}
	return parts
}

// node is any XML element.
type node struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Children   []node     `xml:",any"`
}

func (n node) get(name string) string {
	for _, a := range n.Attributes {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (n node) walk(visit func(node)) {
	visit(n)
	for _, child := range n.Children {
		child.walk(visit)
	}
}

// Check fails the test unless every part is well formed and has a type, every type and
// relation leads to a part, and at most one sheet is selected.
func Check(t testing.TB, data []byte) {
	t.Helper()
	parts, trees, selected := Parts(t, data), map[string]node{}, 0
	for name, contents := range parts {
		if ending := path.Ext(name); ending == ".xml" || ending == ".rels" {
			var root node
			if err := xml.Unmarshal([]byte(contents), &root); err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			trees[name] = root
			selected += strings.Count(contents, `tabSelected="1"`) + strings.Count(contents, `tabSelected="true"`)
		}
	}
	if selected > 1 {
		t.Errorf("%d sheets are selected", selected)
	}
	checkTypes(t, parts, trees["[Content_Types].xml"])
	for name, root := range trees {
		folder, file := path.Split(name)
		relations := trees[folder+"_rels/"+file+".rels"].Children
		root.walk(func(n node) {
			if id := n.get("id"); strings.HasPrefix(id, "rId") && !slices.ContainsFunc(relations, func(r node) bool { return r.get("Id") == id }) {
				t.Errorf("%s has no relation %s", name, id)
			}
			if target := n.get("Target"); target != "" && n.get("TargetMode") == "" &&
				parts[path.Join(folder, "..", target)] == "" && parts[target[1:]] == "" {
				t.Errorf("%s leads to %s, which is missing", name, target)
			}
		})
	}
}

func checkTypes(t testing.TB, parts map[string]string, types node) {
	t.Helper()
	typed := map[string]bool{}
	for _, entry := range types.Children {
		name := strings.TrimPrefix(entry.get("PartName"), "/")
		if _, ok := parts[name]; name != "" && (!ok || typed[name]) {
			t.Errorf("the type of %s is stale or doubled", name)
		}
		typed[name], typed["."+entry.get("Extension")] = true, true
	}
	for name := range parts {
		if !typed[name] && !typed[path.Ext(name)] {
			t.Errorf("%s has no type", name)
		}
	}
}
