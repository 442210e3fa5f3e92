package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// ReadError says why a file cannot be read, and where if that is known.
type ReadError struct {
	File, Sheet string
	Row, Column int
	Cause       string
}

func (f *ReadError) Error() string { return f.File + ": " + f.Cause }

func faultIn(file string, err error) *ReadError {
	var fault *ReadError
	var path *fs.PathError
	switch {
	case errors.As(err, &fault):
	case errors.Is(err, fs.ErrNotExist):
		fault = &ReadError{Cause: "there is no such file"}
	case errors.Is(err, fs.ErrPermission):
		fault = &ReadError{Cause: "you do not have permission to read it"}
	case errors.As(err, &path):
		fault = &ReadError{Cause: "it cannot be read: " + path.Err.Error()}
	default:
		fault = &ReadError{Cause: err.Error()}
	}
	if fault.File == "" {
		fault.File = file
	}
	return fault
}

// ReadFile gives a file's bytes, if they are within the limit. The error is a *ReadError.
func ReadFile(path string) ([]byte, error) {
	data, err := readFile(path, MaxFileSize)
	if err != nil {
		return nil, faultIn(path, err)
	}
	return data, nil
}

// readFile holds the file only briefly and shares it, so Excel may have it open.
func readFile(path string, limit int) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() > int64(limit) {
		return nil, errFileSize
	}
	data := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := data.ReadFrom(io.LimitReader(file, int64(limit)+1)); err != nil {
		return nil, err
	}
	if data.Len() > limit {
		return nil, errFileSize
	}
	return data.Bytes(), nil
}

var errFileSize = PastLimit("%d MB on file size", MaxFileSize>>20)

// Read reads a file's bytes, which must not change afterwards. What they are is told
// from the bytes and not from the name. The error is a *ReadError.
func Read(name string, data []byte) (*Book, error) {
	book := &Book{File: name}
	var err error
	switch {
	case len(data) > MaxFileSize:
		err = errFileSize
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		err = readWorkbook(book, data)
	default:
		book.Format = CSV
		err = book.addText(name, data, &budget{})
	}
	if err != nil {
		return nil, faultIn(name, err)
	}
	return book, nil
}

func (b *Book) addText(file string, data []byte, used *budget) error {
	if err := otherFormat(file, data); err != nil {
		return err
	}
	text, encoding, err := decode(data, b.legacyEncoding())
	if errors.Is(err, errNotText) {
		return notText(file)
	} else if err != nil {
		return err
	}
	s := &Sheet{Name: strings.TrimSuffix(file, filepath.Ext(file)), File: file, source: text}
	s.Dialect.encoding = encoding
	if err := s.parse(used); err != nil {
		return err
	}
	if encoding.patched || encoding.guessed && b.legacyEncoding() == nil {
		b.Notes = append(b.Notes, fmt.Sprintf("%s does not state its encoding and was read as %s. If names look wrong, save it as CSV UTF-8.", file, encoding.name))
	}
	b.Sheets = append(b.Sheets, s)
	return nil
}

// legacyEncoding is the code page of an earlier file of the folder. Using it for all
// keeps a name the same in each.
func (b *Book) legacyEncoding() *textEncoding {
	for _, s := range b.Sheets {
		if s.Dialect.encoding.guessed {
			return &s.Dialect.encoding
		}
	}
	return nil
}

// TextFiles lists the files of a folder that OpenFolder considers.
func TextFiles(folder string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	var files []string
	for _, entry := range entries {
		name := entry.Name()
		// Editors and macOS leave hidden companions beside the real files.
		hidden := strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$")
		if !hidden && !entry.IsDir() && slices.Contains([]string{".csv", ".tsv", ".txt"}, strings.ToLower(filepath.Ext(name))) {
			files = append(files, name)
		}
	}
	return files, err
}

// OpenFolder reads those text files of a folder whose names, without their endings,
// are wanted. The error is a *ReadError.
func OpenFolder(path string, wanted func(name string) bool) (*Book, error) {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	book := &Book{File: filepath.Base(path), Format: Folder}
	files, err := TextFiles(path)
	switch {
	case err != nil:
		return nil, faultIn(book.File, err)
	case len(files) == 0:
		return nil, &ReadError{File: book.File, Cause: "the folder has no CSV files"}
	case len(files) > MaxSheets:
		return nil, faultIn(book.File, PastLimit("%d files", MaxSheets))
	}
	used, room := &budget{}, MaxFileSize
	for _, file := range files {
		stem := strings.TrimSuffix(file, filepath.Ext(file))
		if !wanted(stem) {
			book.Skipped = append(book.Skipped, file)
			continue
		}
		if other := book.Sheet(stem); other != nil {
			return nil, &ReadError{File: file, Cause: other.File + " has the same name; keep only one of them in the folder"}
		}
		data, err := readFile(filepath.Join(path, file), room)
		if room -= len(data); err == nil {
			err = book.addText(file, data, used)
		}
		if err != nil {
			return nil, faultIn(file, err)
		}
	}
	if err := book.agreeOnSeparator(used); err != nil {
		return nil, err
	}
	return book, nil
}

// agreeOnSeparator reads again the files that seemed to be between commas only for want
// of any other sign, where the rest are not: 1,5 in a column of numbers is one number.
func (b *Book) agreeOnSeparator(used *budget) error {
	other := slices.IndexFunc(b.Sheets, func(s *Sheet) bool { return s.Dialect.Separator != ',' })
	for i, s := range b.Sheets {
		if other < 0 || s.Dialect.Separator != ',' || s.Dialect.preamble != "" {
			continue
		}
		if words, _ := splitEvidence(s.source, ','); words > 0 || s.Used().Right > 2 {
			continue
		}
		again := &Sheet{Name: s.Name, File: s.File, source: s.source, Dialect: Dialect{Separator: b.Sheets[other].Dialect.Separator, encoding: s.Dialect.encoding}}
		if err := again.parse(used); err != nil {
			return faultIn(s.File, err)
		}
		b.Sheets[i] = again
	}
	return nil
}
