//go:build !nogui

package ui

import (
	"errors"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/model"
	"kaplan/ui/internal/grid"
	"kaplan/ui/internal/look"
	"kaplan/ui/internal/preferences"
	"kaplan/ui/internal/system"
	"kaplan/ui/internal/tabular"
	"kaplan/ui/internal/workspace"
)

const (
	usualWidth, usualHeight = 1240, 680 // fits a screen of 1280 by 720
	leastWidth, leastHeight = 1000, 560
	sidebarWidth            = 168
)

// screen is one of the window's main views. It is made when first shown, and
// dropped when another file is opened.
type screen interface {
	view() fyne.CanvasObject
	// refresh follows the workspace. It is called often, so it does nothing where nothing changed.
	refresh()
}

type screenID int

const (
	startID screenID = iota
	modelID
	interiorID
	solveID
	resultID
	methodID
	sweepID
	screenCount
)

func (id screenID) String() string {
	return [...]string{"Start", "Model", "Interior point", "Solving", "Result", "See the method", "What if"}[id]
}

func (id screenID) icon() fyne.Resource {
	return [...]func() fyne.Resource{theme.HomeIcon, theme.GridIcon, theme.RadioButtonCheckedIcon, theme.SettingsIcon,
		theme.ConfirmIcon, theme.VisibilityIcon, theme.QuestionIcon}[id]()
}

func (win *window) newScreen(id screenID) screen {
	switch id {
	case modelID:
		return newModelScreen(win)
	case interiorID:
		return newInteriorScreen(win)
	case solveID:
		return newSolveScreen(win)
	case resultID:
		return newResultScreen(win)
	case methodID:
		return newMethodScreen(win)
	case sweepID:
		return newSweepScreen(win)
	}
	return newStartScreen(win)
}

// window is the frame round the screens: the sidebar, the header, the menus and the dialogs.
type window struct {
	fyne.Window
	app  fyne.App
	work *workspace.Workspace
	post func(func()) // runs a function on the window's thread
	// systemDialog is nil where the system has no file dialog of its own.
	systemDialog func(system.Request) (path string, err error)
	choosing     bool // in that dialog
	filesOpened  int

	current screenID
	screens [screenCount]screen
	dialogs []*dialog
	menu    *menu
	chores  int // under way in the background

	stage               *fyne.Container
	links               [screenCount]link
	header              *fyne.Container
	title, subtitle     *line
	activity            *line
	solve, stop, export *widget.Button
	changed, exported   *banner
	report              string // the path of the last one exported
	keepsTab            bool   // the solve follows a reload, and leaves the result on the page that it shows
	reportNotes         []string
	quitting            bool // once the file being written is whole
}

// link is a screen's place in the sidebar.
type link struct {
	button *widget.Button
	mark   *surface
}

func newWindow(app fyne.App, p *preferences.Preferences, post func(func())) *window {
	app.Settings().SetTheme(look.Theme{Choice: p.Theme})
	win := &window{Window: app.NewWindow("Kaplan"), app: app, work: workspace.New(p, post), post: post, stage: container.NewStack()}
	win.work.OnChange, win.work.OnError = win.refresh, win.actionFailed
	win.changed = newBanner(primaryButton("Reload and solve", nil, win.reloadAndSolve), widget.NewButton("Reload", win.reload),
		widget.NewButton("Ignore", win.work.IgnoreChange))
	win.exported = newBanner(primaryButton("Open report", nil, func() { win.launch(win.report) }),
		widget.NewButton("Show folder", win.showReportFolder), flatButton("", theme.CancelIcon(), win.dismissReport))

	main := column(win.newHeader(), win.changed.Container, win.exported.Container, grow(1, win.stage))
	win.SetPadded(false)
	win.SetContent(container.New(leastSize{Width: leastWidth, Height: leastHeight},
		container.NewBorder(nil, nil, win.newSidebar(), nil, inset(gap, gap+4, main))))
	win.menu = newMenu(win)
	win.Canvas().SetOnTypedKey(win.typedKey)
	win.SetOnDropped(win.dropped)
	win.SetCloseIntercept(win.quit)
	size := fyne.NewSize(usualWidth, usualHeight)
	if p.Width >= leastWidth && p.Height >= leastHeight {
		size = fyne.NewSize(p.Width, p.Height)
	}
	win.Resize(size)
	win.show(startID)
	return win
}

func (win *window) newSidebar() fyne.CanvasObject {
	links := container.NewVBox()
	for id := range screenCount {
		l := link{flatButton(id.String(), id.icon(), func() { win.show(id) }), newSurface("", cornerRadius)}
		l.button.Alignment = widget.ButtonAlignLeading
		win.links[id] = l
		links.Add(container.New(leastSize{Height: 36}, l.mark, l.button))
	}
	return container.NewBorder(nil, nil, nil, widget.NewSeparator(),
		container.New(leastSize{Width: sidebarWidth}, newSurface(look.Paper, 0), inset(gap, gap-2, links)))
}

func (win *window) newHeader() fyne.CanvasObject {
	win.title, win.subtitle, win.activity = newLine("").strong(theme.SizeNameSubHeadingText), newLine("").quiet(), newLabel("").quiet()
	win.solve = primaryButton("Solve", theme.MediaPlayIcon(), win.startSolve)
	win.stop = &widget.Button{Text: "Stop", Icon: theme.MediaStopIcon(), Importance: widget.DangerImportance, OnTapped: win.work.Stop}
	win.export = widget.NewButtonWithIcon("Export report", theme.DocumentSaveIcon(), win.exportReport)
	win.header = row(grow(1, tight(win.title, win.subtitle)), win.activity,
		middle(wide(104, container.NewStack(win.solve, win.stop))), middle(win.export))
	return win.header
}

func (win *window) newGrid() *grid.Grid {
	g := grid.New()
	g.FreezeName, g.OnError, g.Background = true, win.actionFailed, win.background
	return g
}

// background does a widget's own slow work off the window's thread, and then what that returns on it.
func (win *window) background(work func() (then func())) {
	win.chores++
	go func() {
		then := work()
		win.post(func() {
			win.chores--
			then()
		})
	}()
}

func (win *window) show(id screenID) {
	if len(win.dialogs) == 0 { // a solve may end while the user types in one
		win.Canvas().Unfocus()
	}
	if win.screens[id] == nil {
		win.screens[id] = win.newScreen(id)
	}
	win.current = id
	win.stage.Objects = []fyne.CanvasObject{win.screens[id].view()}
	win.refresh()
	win.Content().Refresh()
}

// showCell goes to a place in the file: on the solved sheet if the result is on show, and else in the model.
func (win *window) showCell(place model.Place) {
	title, at, found := win.work.Find(place)
	if !found {
		return
	}
	if s, ok := win.screens[win.current].(*resultScreen); ok && win.work.Run.Model.Source.Solver {
		s.pager.showCell(title, at)
		return
	}
	win.show(modelID)
	win.screens[modelID].(*modelScreen).pager.showCell(title, at)
}

// commitEdit ends any typing in a cell or a field, so that what follows takes it in.
func (win *window) commitEdit() {
	if _, typing := win.Canvas().Focused().(fyne.Tabbable); typing {
		win.Canvas().Unfocus()
	}
}

func (win *window) available(id screenID) bool {
	switch id {
	case startID:
		return true
	case modelID:
		return win.work.Document() != nil
	case resultID:
		return win.work.Run != nil
	}
	return win.work.Model() != nil
}

func (win *window) canSolve() bool {
	return win.work.Document() != nil && win.work.Built.Question() == workspace.NoQuestion && !win.work.Stoppable()
}

func (win *window) refresh() {
	work := win.work
	if win.quitting && !work.Writing() {
		win.quitting = false
		win.quit()
		return
	}
	if !win.available(win.current) {
		if win.available(modelID) {
			win.show(modelID) // where the problem that took the model away is listed
		} else {
			win.show(startID)
		}
		return
	}
	for id, l := range win.links {
		setEnabled(l.button, win.available(screenID(id)))
		if screenID(id) == win.current {
			l.mark.setFill(look.InfoTint)
		} else {
			l.mark.setFill("")
		}
	}
	setVisible(win.header, win.current != startID)
	if work.Document() != nil {
		win.refreshHeader()
	}
	win.refreshTitle()
	win.changed.setIf(work.ChangedOnDisk, "This file has been changed by another program.", tabular.Doubtful)
	win.exported.setIf(win.report != "", strings.Join(append([]string{"The report is saved as " + win.report}, win.reportNotes...), "\n"), tabular.Good)
	win.menu.refresh()
	win.screens[win.current].refresh()
}

func (win *window) refreshHeader() {
	work := win.work
	win.title.set(work.Title())
	win.subtitle.set(work.Subtitle())
	win.activity.set(work.Activity())
	setVisible(win.solve, !work.Stoppable())
	setVisible(win.stop, work.Stoppable())
	setEnabled(win.solve, win.canSolve())
	setEnabled(win.export, win.canExport())
	// The next step is the one that stands out.
	reportNext := work.Exportable() && !work.ReportOutOfDate()
	setPrimary(win.solve, !reportNext)
	setPrimary(win.export, reportNext)
}

func (win *window) refreshTitle() {
	title := "Kaplan"
	if d := win.work.Document(); d != nil {
		title = d.Name() + " - " + title
	}
	if win.work.Unsaved() {
		title = "*" + title
	}
	if win.Title() != title {
		win.SetTitle(title)
	}
}

func (win *window) actionFailed(err error) {
	if errors.Is(err, workspace.ErrNoModel) {
		win.show(modelID)
	}
	win.tell("That could not be done", err)
}

func (win *window) typedKey(key *fyne.KeyEvent) {
	switch {
	case len(win.dialogs) > 0:
		win.dialogs[len(win.dialogs)-1].typedKey(key.Name)
	case key.Name == fyne.KeyEscape:
		win.work.Stop()
	case key.Name == fyne.KeyF1:
		win.showShortcuts()
	case key.Name == fyne.KeyF5 && win.canSolve():
		win.startSolve()
	}
}

// startSolve shows the live chart, and then the result unless the user came to watch or has moved on.
func (win *window) startSolve() { win.solveBy(win.work.Solve) }

func (win *window) solveBy(solve func(begun, ended func())) {
	win.commitEdit()
	watching := win.current == solveID
	win.report, win.keepsTab = "", false
	solve(func() {
		if win.current != resultID || !win.work.Model().Source.Solver { // a sheet stays in view, to be seen changing
			win.show(solveID)
		}
	}, func() {
		if win.current == solveID && !watching {
			win.show(resultID)
		}
	})
}

func (win *window) setTheme(choice preferences.Theme) {
	win.work.Preferences.Theme = choice
	win.app.Settings().SetTheme(look.Theme{Choice: choice})
	win.remember()
	win.refresh()
}

// remember saves the preferences. Failing to is not worth interrupting the user for.
func (win *window) remember() {
	p, size := win.work.Preferences, win.Canvas().Size()
	p.Width, p.Height = size.Width, size.Height
	if err := p.Save(); err != nil {
		fyne.LogError("The settings could not be saved", err)
	}
}
