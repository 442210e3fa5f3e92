// Package compound opens the OLE container in which Excel keeps an .xls workbook, or an
// .xlsx workbook that has a password.
package compound

import (
	"bytes"
	"io"
	"strings"

	"github.com/richardlehane/mscfb"

	"kaplan/internal/read/sheet"
)

// Is says whether a file starts as a container does.
func Is(data []byte) bool { return bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) }

// File is an open container.
type File struct {
	data    []byte
	entries []*mscfb.File
}

// Open reads a container's directory.
func Open(data []byte) (_ *File, err error) {
	defer asDamage(&err)
	r, err := mscfb.New(bytes.NewReader(data))
	if err != nil {
		return nil, sheet.ErrDamaged
	}
	return &File{data, r.File}, nil
}

// asDamage, when deferred, stops a library's panic on a malformed file.
func asDamage(err *error) {
	if recover() != nil {
		*err = sheet.ErrDamaged
	}
}

// find looks at the top level only: an embedded object has streams of the same names.
func (f *File) find(name string) *mscfb.File {
	for _, entry := range f.entries {
		if len(entry.Path) == 0 && strings.EqualFold(entry.Name, name) {
			return entry
		}
	}
	return nil
}

// Has says whether there is a stream or a folder of this name.
func (f *File) Has(name string) bool { return f.find(name) != nil }

// Stream gives a copy of a stream's bytes. Each stream may be read once.
func (f *File) Stream(name string) (_ []byte, err error) {
	defer asDamage(&err)
	entry := f.find(name)
	if entry == nil || entry.Size > int64(len(f.data)) {
		return nil, sheet.ErrDamaged
	}
	stream := make([]byte, entry.Size)
	if _, err := io.ReadFull(entry, stream); err != nil {
		return nil, sheet.ErrDamaged
	}
	return stream, nil
}
