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
)

// OpenEndings lists the kinds of file that Open offers. Those that Kaplan cannot read
// are among them, since opening one explains how to save it.
func OpenEndings() []string {
	return []string{".xlsx", ".xlsm", ".csv", ".tsv", ".txt", ".xls", ".xlsb", ".ods"}
}

// Entry is a file or a folder in a file dialog.
type Entry struct {
	Name, Path string
	IsFolder   bool
}

func hasEnding(path string, endings []string) bool {
	return slices.Contains(endings, strings.ToLower(filepath.Ext(path)))
}

// Browse lists a folder's subfolders, then its files with one of the endings.
func (w *Workspace) Browse(folder string, endings []string, done func([]Entry, error)) {
	start(w, &w.browsing, func(context.Context) ([]Entry, error) { return list(folder, endings) }, done)
}

func list(folder string, endings []string) ([]Entry, error) {
	found, err := os.ReadDir(folder)
	if err != nil {
		return nil, fmt.Errorf("the folder %s cannot be read", folder)
	}
	var folders, files []Entry
	for _, f := range found {
		entry := Entry{f.Name(), filepath.Join(folder, f.Name()), f.IsDir()}
		if f.Type()&fs.ModeSymlink != 0 {
			entry.IsFolder = IsFolder(entry.Path)
		}
		switch {
		case strings.HasPrefix(entry.Name, ".") || strings.HasPrefix(entry.Name, "~$"): // hidden, or Excel's lock
		case entry.IsFolder:
			folders = append(folders, entry)
		case hasEnding(entry.Name, endings):
			files = append(files, entry)
		}
	}
	byName := func(a, b Entry) int { return cmp.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)) }
	slices.SortFunc(folders, byName)
	slices.SortFunc(files, byName)
	return append(folders, files...), nil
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
		places = append(places, Entry{"Home", home, true})
		for _, name := range []string{"Desktop", "Documents", "Downloads", "OneDrive"} {
			places = append(places, Entry{name, filepath.Join(home, name), true})
		}
	}
	if runtime.GOOS == "windows" {
		for drive := 'C'; drive <= 'Z'; drive++ {
			places = append(places, Entry{string(drive) + ":", string(drive) + `:\`, true})
		}
	} else {
		places = append(places, Entry{"Computer", "/", true})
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
