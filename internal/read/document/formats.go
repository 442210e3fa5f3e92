package document

import (
	"kaplan/internal/read/compound"
	"kaplan/internal/read/sheet"
)

// readBook tells a file's format from its bytes, whatever its name.
func readBook(name string, data []byte, password string) (*sheet.Book, error) {
	if !compound.Is(data) {
		return sheet.Read(name, data)
	}
	container, err := compound.Open(data)
	if err != nil {
		return nil, err
	}
	if !container.IsEncrypted() {
		return sheet.Read(name, data)
	}
	if data, password, err = container.Decrypt(password); err != nil {
		return nil, err
	}
	book, err := sheet.Read(name, data)
	if err == nil {
		book.Password = password
	}
	return book, err
}
