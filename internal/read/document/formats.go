package document

import (
	"errors"
	"slices"

	"kaplan/internal/read/compound"
	"kaplan/internal/read/exchange"
	"kaplan/internal/read/ods"
	"kaplan/internal/read/sheet"
	"kaplan/internal/read/xls"
)

// readBook tells a file's format from its bytes, whatever its name.
func readBook(name string, data []byte, password string) (*sheet.Book, error) {
	switch {
	case len(data) > sheet.MaxFileSize: // sheet.Read says so
	case compound.Is(data):
		return readContainer(name, data, password)
	case ods.Is(data):
		return ods.Read(name, data)
	default:
		if book, err := exchange.Read(name, data); !errors.Is(err, exchange.ErrOtherFormat) {
			return book, err
		}
	}
	return sheet.Read(name, data)
}

func readContainer(name string, data []byte, password string) (*sheet.Book, error) {
	container, err := compound.Open(data)
	if err != nil {
		return nil, err
	}
	if container.IsEncrypted() {
		archive, needed, err := container.Decrypt(password)
		if err != nil {
			return nil, err
		}
		book, err := sheet.Read(name, archive)
		if err == nil {
			book.Password = needed
		}
		return book, err
	}
	i := slices.IndexFunc(xls.StreamNames, container.Has)
	if i < 0 {
		return nil, errors.New("this is an Office document of another kind, not a workbook")
	}
	stream, err := container.Stream(xls.StreamNames[i])
	if err != nil {
		return nil, err
	}
	return xls.Read(name, stream, password)
}
