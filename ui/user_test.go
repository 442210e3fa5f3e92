//go:build !nogui

package ui

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/storage"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"kaplan/ui/internal/grid"
	"kaplan/ui/internal/preferences"
	"kaplan/ui/internal/tabular"
)

// disc has its optimum, 5r, at (0.6r, 0.8r).
const disc = `[Model]
Sense,max
[Variables]
Name,Objective,Lower,Upper,Interior
steel,3,-5,5,0.5
labour,4,-5,5,-0.5
[Linear]
Name,steel,labour,Relation,Limit
floor,1,1,>=,least
[Constraints]
Name,Formula,Relation,Limit
capacity,steel^2 + labour^2,<=,r^2
[Parameters]
Name,Value
r,2
least,-4
`

// user drives the window through Fyne's test driver, by what can be seen in it. The
// test's goroutine is the window's thread: the driver's own fyne.Do would run
// everything on the goroutine that called it.
type user struct {
	*window
	t      *testing.T
	posted chan func()
	folder string
}

func newUser(t *testing.T) *user { return returningUser(t, t.TempDir()) }

func returningUser(t *testing.T, folder string) *user {
	u := &user{t: t, posted: make(chan func(), 64), folder: folder}
	p := preferences.Load(filepath.Join(folder, ".settings.json"))
	p.Folder = folder
	u.window = newWindow(test.NewTempApp(t), p, func(f func()) { u.posted <- f })
	t.Cleanup(func() {
		u.work.OnChange = func() {}
		u.work.Close()
		u.settle()
	})
	return u
}

func (u *user) must(err error) {
	u.t.Helper()
	if err != nil {
		u.t.Fatal(err)
	}
}

// settle runs the window until it has nothing left to do.
func (u *user) settle() {
	for !u.work.Idle() || u.chores > 0 {
		(<-u.posted)()
	}
}

func (u *user) write(name, contents string) string {
	path := filepath.Join(u.folder, name)
	u.must(os.WriteFile(path, []byte(contents), 0o600))
	return path
}

func (u *user) read(name string) string {
	u.t.Helper()
	contents, err := os.ReadFile(filepath.Join(u.folder, name))
	u.must(err)
	return string(contents)
}

func (u *user) drop(path string) {
	u.dropped(fyne.Position{}, []fyne.URI{storage.NewFileURI(path)})
	u.settle()
}

func withModel(t *testing.T, contents string) *user {
	u := newUser(t)
	u.drop(u.write("plan.csv", contents))
	return u
}

// visible lists what the user can reach: the top dialog if there is one, and else the window.
func (u *user) visible() []fyne.CanvasObject {
	root := u.Content()
	if n := len(u.dialogs); n > 0 {
		root = u.dialogs[n-1].popUp.Content
	}
	return within(root)
}

func within(o fyne.CanvasObject) []fyne.CanvasObject {
	if !o.Visible() {
		return nil
	}
	all := []fyne.CanvasObject{o}
	switch o := o.(type) {
	case *fyne.Container:
		for _, child := range o.Objects {
			all = append(all, within(child)...)
		}
	case *container.Scroll:
		all = append(all, within(o.Content)...)
	}
	return all
}

func every[T any](objects []fyne.CanvasObject) []T {
	var found []T
	for _, o := range objects {
		if match, ok := o.(T); ok {
			found = append(found, match)
		}
	}
	return found
}

// textOf gives all the words in some objects, the first rows of their tables included.
func textOf(objects []fyne.CanvasObject) string {
	var words []string
	for _, o := range objects {
		switch o := o.(type) {
		case *line:
			words = append(words, o.text)
		case *widget.Label:
			words = append(words, o.Text)
		case *widget.Button:
			words = append(words, o.Text)
		case *grid.Grid:
			for row, t := 0, o.Table(); row < min(t.Rows, 30); row++ {
				for c := range t.Columns {
					words = append(words, t.Heading(c)+"="+t.Cell(row, c).Text)
				}
			}
		}
	}
	return strings.Join(words, " | ")
}

func (u *user) sees(texts ...string) {
	u.t.Helper()
	for _, text := range texts {
		if shown := textOf(u.visible()); !strings.Contains(shown, text) {
			u.t.Fatalf("%q is not shown in: %s", text, shown)
		}
	}
}

func (u *user) seesNo(text string) {
	u.t.Helper()
	if shown := textOf(u.visible()); strings.Contains(shown, text) {
		u.t.Fatalf("%q is shown in: %s", text, shown)
	}
}

// button finds the last button with a label.
func (u *user) button(label string) *widget.Button {
	u.t.Helper()
	for _, o := range slices.Backward(u.visible()) {
		if b, ok := o.(*widget.Button); ok && b.Text == label {
			return b
		}
		if tile, ok := o.(*fyne.Container); ok && len(tile.Objects) == 2 {
			if b, ok := tile.Objects[0].(*widget.Button); ok && b.Text == "" && strings.HasPrefix(textOf(within(tile.Objects[1])), label) {
				return b
			}
		}
	}
	u.t.Fatalf("there is no button %q in: %s", label, textOf(u.visible()))
	return nil
}

func (u *user) click(labels ...string) {
	u.t.Helper()
	for _, label := range labels {
		b := u.button(label)
		if b.Disabled() {
			u.t.Fatalf("%q is disabled in: %s", label, textOf(u.visible()))
		}
		test.Tap(b)
		u.settle()
	}
}

func (u *user) goTo(id screenID) {
	test.Tap(u.links[id].button)
	u.settle()
}

func (u *user) command(label string) {
	u.t.Helper()
	for _, m := range u.MainMenu().Items {
		for _, item := range m.Items {
			if item.Label == label && !item.Disabled {
				item.Action()
				u.settle()
				return
			}
		}
	}
	u.t.Fatalf("no menu offers %q", label)
}

// choose picks an option from the last radio group or menu that has it.
func (u *user) choose(option string) {
	u.t.Helper()
	defer u.settle()
	for _, o := range slices.Backward(u.visible()) {
		if group, ok := o.(*widget.RadioGroup); ok && slices.Contains(group.Options, option) {
			group.SetSelected(option)
			return
		}
		if menu, ok := o.(*dropDown); ok && slices.Contains(menu.Options, option) {
			menu.SetSelected(option)
			return
		}
	}
	u.t.Fatalf("nothing offers %q", option)
}

// field finds the first field after a label.
func (u *user) field(label string) *field {
	u.t.Helper()
	objects := u.visible()
	for i, o := range objects {
		if l, ok := o.(*line); ok && strings.TrimSpace(l.text) == label {
			return every[*field](objects[i:])[0]
		}
	}
	u.t.Fatalf("there is no field %q in: %s", label, textOf(objects))
	return nil
}

func (u *user) fill(label, text string) {
	u.t.Helper()
	f := u.field(label)
	u.Canvas().Focus(f)
	f.TypedShortcut(&fyne.ShortcutSelectAll{})
	test.Type(f, text)
	u.settle()
}

func (u *user) press(key fyne.KeyName) {
	if focused := u.Canvas().Focused(); focused != nil {
		focused.TypedKey(&fyne.KeyEvent{Name: key})
	} else {
		u.typedKey(&fyne.KeyEvent{Name: key})
	}
	u.settle()
}

func (u *user) grid(index int) *grid.Grid { return every[*grid.Grid](u.visible())[index] }

// enter types into a cell of the first table.
func (u *user) enter(row, column int, text string) {
	u.grid(0).Focus()
	u.grid(0).Select(tabular.Spot{Row: row, Column: column})
	for _, r := range text {
		u.Canvas().Focused().TypedRune(r)
	}
	u.press(fyne.KeyReturn)
}

// pick selects cells of the first table, counted from 0.
func (u *user) pick(top, left, bottom, right int) {
	u.grid(0).Focus()
	u.grid(0).Select(tabular.Spot{Row: top, Column: left})
	u.grid(0).Extend(tabular.Spot{Row: bottom, Column: right})
	u.settle()
}

// legend gives the labels of the first chart, as drawn.
func (u *user) legend() []string {
	u.t.Helper()
	view := every[*chartView](u.visible())[0]
	if view.image.Image == nil {
		u.t.Fatalf("the chart is not drawn: %s", view.figure.Absent)
	}
	var labels []string
	for _, mark := range view.figure.Legend() {
		labels = append(labels, mark.Label)
	}
	return labels
}

func (u *user) solvesTo(want float64) {
	u.t.Helper()
	u.click("Solve")
	u.sees("Optimal: ")
	if got := u.work.Run.Result.Objective; math.Abs(got-want) > 1e-5*math.Abs(want) {
		u.t.Fatalf("the objective is %v, want %v", got, want)
	}
}
