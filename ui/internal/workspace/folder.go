package workspace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"kaplan/ui/internal/preferences"
	"kaplan/ui/internal/system"
)

// FileKinds lists the kinds of file that Open offers. Kaplan cannot read .xlsb, but opening
// one explains how to save it.
func FileKinds() []system.Kind {
	return []system.Kind{
		{Label: "Workbooks", Endings: []string{".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"}},
		{Label: "CSV files", Endings: []string{".csv", ".tsv", ".txt"}},
		{Label: "MPS and LP files", Endings: []string{".mps", ".qps", ".lp", ".gz"}},
	}
}

// OpenEndings lists the endings of them all.
func OpenEndings() (endings []string) {
	for _, kind := range FileKinds() {
		endings = append(endings, kind.Endings...)
	}
	return endings
}

// Entry is a file or a folder in a file dialog.
type Entry struct {
	Name, Path string
	IsFolder   bool
	Modified   time.Time // zero if it is not known
}

func hasEnding(path string, endings []string) bool {
	return slices.Contains(endings, strings.ToLower(filepath.Ext(path)))
}

// Browse lists a folder's subfolders, then its files with one of the endings, in the order preferred.
func (w *Workspace) Browse(folder string, endings []string, done func([]Entry, error)) {
	order := w.Preferences.FileOrder
	start(w, &w.browsing, func(context.Context) ([]Entry, error) {
		entries, err := list(folder, endings)
		Sort(entries, order)
		return entries, err
	}, done)
}

func list(folder string, endings []string) ([]Entry, error) {
	found, err := os.ReadDir(folder)
	if err != nil {
		return nil, fmt.Errorf("the folder %s cannot be read", folder)
	}
	var entries []Entry
	for _, f := range found {
		if strings.HasPrefix(f.Name(), ".") || strings.HasPrefix(f.Name(), "~$") { // hidden, or Excel's lock
			continue
		}
		if entry := describe(folder, f); entry.IsFolder || hasEnding(entry.Name, endings) {
			entries = append(entries, entry)
		}
	}
	return entries, nil
}

// describe looks through a link, and through a junction of Windows, which Go calls irregular.
func describe(folder string, f fs.DirEntry) Entry {
	entry, stat := Entry{Name: f.Name(), Path: filepath.Join(folder, f.Name()), IsFolder: f.IsDir()}, f.Info
	if f.Type()&(fs.ModeSymlink|fs.ModeIrregular) != 0 {
		stat = func() (fs.FileInfo, error) { return os.Stat(entry.Path) }
	}
	if info, err := stat(); err == nil {
		entry.IsFolder, entry.Modified = info.IsDir(), info.ModTime()
	}
	return entry
}

// Sort puts the folders first, and each group in the order asked for.
func Sort(entries []Entry, order preferences.FileOrder) {
	slices.SortFunc(entries, func(a, b Entry) int {
		switch {
		case a.IsFolder && !b.IsFolder:
			return -1
		case b.IsFolder && !a.IsFolder:
			return 1
		case order.Reversed:
			a, b = b, a
		}
		by := cmp.Or(cmp.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)), cmp.Compare(a.Name, b.Name))
		if order.ByDate {
			by = cmp.Or(b.Modified.Compare(a.Modified), by)
		}
		return by
	})
}

// IsFolder says whether path is a folder.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// Exists says whether writing to path might replace something.
func Exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// Places lists the user's usual folders and the drives.
func Places() []Entry {
	var places []Entry
	if home, err := os.UserHomeDir(); err == nil {
		places = append(places, Entry{Name: "Home", Path: home})
		for _, name := range []string{"Desktop", "Documents", "Downloads", "OneDrive"} {
			places = append(places, Entry{Name: name, Path: filepath.Join(home, name)})
		}
	}
	if runtime.GOOS == "windows" {
		for drive := 'C'; drive <= 'Z'; drive++ {
			places = append(places, Entry{Name: string(drive) + ":", Path: string(drive) + `:\`})
		}
	} else {
		places = append(places, Entry{Name: "Computer", Path: "/"})
	}
	return slices.DeleteFunc(places, func(e Entry) bool { return !IsFolder(e.Path) })
}

// Resolve gives the path that a name typed in a file dialog stands for.
func Resolve(folder, typed string) string {
	typed = strings.Trim(strings.TrimSpace(typed), `"`) // as Windows' "Copy as path" gives it
	if home, err := os.UserHomeDir(); err == nil && (typed == "~" || strings.HasPrefix(typed, "~/")) {
		return filepath.Join(home, typed[1:])
	}
	if filepath.IsAbs(typed) {
		return filepath.Clean(typed)
	}
	return filepath.Join(folder, typed)
}

// WithEnding adds the first of the endings to a path that has none of them.
func WithEnding(path string, endings []string) string {
	if hasEnding(path, endings) {
		return path
	}
	return path + endings[0]
}
