// Package preferences keeps what the window remembers between runs.
package preferences

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"

	"kaplan/internal/write/atomicfile"
)

// format is the version of the file's layout. Fields may be added without raising it.
// A field's name and meaning never change, so that every later Kaplan reads this file.
const format = 1

// recentFiles is how many files are remembered.
const recentFiles = 8

// Theme names a colour scheme.
type Theme string

// The themes. Any other value means System.
const (
	System Theme = "system"
	Light  Theme = "light"
	Dark   Theme = "dark"
)

// Preferences is the contents of the settings file.
type Preferences struct {
	Format    int       `json:"format"`
	Theme     Theme     `json:"theme"`
	Width     float32   `json:"width"`
	Height    float32   `json:"height"`
	Folder    string    `json:"folder"`
	Recent    []string  `json:"recent"` // the latest first
	Solve     Solve     `json:"solve"`
	FileOrder FileOrder `json:"file_order"`

	path string
	// foreign holds every field that was read, so that a later version's survive a save.
	foreign map[string]json.RawMessage
}

// Solve holds the solve settings as the user typed them. A blank one is left to the model.
type Solve struct {
	Method    string `json:"method"`
	Gap       string `json:"gap"`
	TimeLimit string `json:"time_limit"`
}

// FileOrder is how the file dialog sorts: by name from A, or by date from the newest, unless it is reversed.
type FileOrder struct {
	ByDate   bool `json:"by_date"`
	Reversed bool `json:"reversed"`
}

// DefaultPath is the settings file in the user's configuration folder, or "" if there is none.
func DefaultPath() string {
	folder, err := os.UserConfigDir()
	if err != nil {
		return ""
	}
	return filepath.Join(folder, "kaplan", "settings.json")
}

// Load reads the file at path. Whatever is missing or damaged takes its default: no
// settings file may keep the window from opening.
func Load(path string) *Preferences {
	p := &Preferences{Theme: System, path: path}
	if data, err := os.ReadFile(path); err == nil {
		_ = json.Unmarshal(data, p) // a field of the wrong type is skipped and the rest are kept
		_ = json.Unmarshal(data, &p.foreign)
	}
	p.Format = max(p.Format, format)
	if p.Theme != Light && p.Theme != Dark {
		p.Theme = System
	}
	p.Recent = p.Recent[:min(len(p.Recent), recentFiles)]
	return p
}

// Save writes the file that Load read.
func (p *Preferences) Save() error {
	if p.path == "" {
		return nil
	}
	known, err := json.Marshal(p)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(known, &p.foreign); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(p.path), 0o700); err != nil {
		return err
	}
	return atomicfile.Write(p.path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(p.foreign)
	})
}

// Remember puts a file first among the recent ones, and makes its folder the current one.
func (p *Preferences) Remember(path string) {
	p.Forget(path)
	p.Recent = slices.Insert(p.Recent[:min(len(p.Recent), recentFiles-1)], 0, path)
	p.Folder = filepath.Dir(path)
}

// Forget drops a file from the recent ones.
func (p *Preferences) Forget(path string) {
	p.Recent = slices.DeleteFunc(p.Recent, func(recent string) bool { return recent == path })
}

// StartFolder is where a file dialog opens: the last folder used if it is still
// there, or else the user's documents or home.
func (p *Preferences) StartFolder() string {
	folders := []string{p.Folder}
	if home, err := os.UserHomeDir(); err == nil {
		folders = append(folders, filepath.Join(home, "Documents"), home)
	}
	for _, folder := range folders {
		if info, err := os.Stat(folder); err == nil && info.IsDir() {
			return folder
		}
	}
	return os.TempDir()
}
