package document

import (
	"path/filepath"
	"slices"
)

// History is a document's versions, for undo and redo. It is for one goroutine.
type History struct {
	versions []*Document
	at       int
	saved    *Document
}

// Each version holds its own index of the rows, so the steps kept depend on their number.
const (
	mostSteps    = 1000
	fewestSteps  = 20
	mostRowsKept = 3_000_000
)

// NewHistory starts from a document that counts as saved.
func NewHistory(d *Document) *History { return &History{versions: []*Document{d}, saved: d} }

// Current is the version in force.
func (h *History) Current() *Document { return h.versions[h.at] }

// Do makes d the version in force, and drops those that were undone.
func (h *History) Do(d *Document) {
	if d == h.Current() {
		return
	}
	rows := 1
	for _, s := range d.Book().Sheets {
		rows += s.RowCount()
	}
	steps := min(max(mostRowsKept/rows, fewestSteps), mostSteps)
	h.versions = append(slices.Clone(h.versions[max(0, h.at+1-steps):h.at+1]), d)
	h.at = len(h.versions) - 1
}

// CanUndo says whether there is an earlier version.
func (h *History) CanUndo() bool { return h.at > 0 }

// CanRedo says whether a version has been undone.
func (h *History) CanRedo() bool { return h.at < len(h.versions)-1 }

// Undo goes back one version, if it can.
func (h *History) Undo() bool {
	could := h.CanUndo()
	h.at = max(h.at-1, 0)
	return could
}

// Redo goes forward one version, if it can.
func (h *History) Redo() bool {
	could := h.CanRedo()
	h.at = min(h.at+1, len(h.versions)-1)
	return could
}

// Modified says whether the version in force differs from the one last saved. Choosing
// a sheet is no change to the file.
func (h *History) Modified() bool {
	d, saved := h.Current(), h.saved
	return d.Book() != saved.Book() && d.edits+saved.edits > 0 || !sameSlice(d.setups, saved.setups) || !sameSlice(d.overrides, saved.overrides)
}

func sameSlice[T any](a, b []T) bool { return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0]) }

// MarkSaved records that version d has been written to path, which from now on is where
// every version of that document is stored. The versions stay the same values.
func (h *History) MarkSaved(d *Document, path string) {
	disk := stamp(path)
	disk.name, disk.written = filepath.Base(path), true
	if disk.folder {
		disk.added = slices.Clone(d.disk.Load().added)
		for _, s := range d.Book().Sheets[len(d.original.Sheets):] {
			disk.added = append(disk.added, s.File)
		}
	}
	d.disk.Store(&disk)
	h.saved = d
}
