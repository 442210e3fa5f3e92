package workspace

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

// junction is how Go lists one of Windows': irregular, and no folder.
type junction struct{ fs.DirEntry }

func (junction) IsDir() bool                { return false }
func (junction) Type() fs.FileMode          { return fs.ModeIrregular }
func (junction) Info() (fs.FileInfo, error) { return nil, fs.ErrInvalid }

func TestAJunctionIsAFolder(t *testing.T) {
	folder := t.TempDir()
	if err := os.Mkdir(filepath.Join(folder, "Shared"), 0o700); err != nil {
		t.Fatal(err)
	}
	found, _ := os.ReadDir(folder)
	if entry := describe(folder, junction{found[0]}); !entry.IsFolder || entry.Modified.IsZero() {
		t.Errorf("got %+v", entry)
	}
}
