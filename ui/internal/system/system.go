// Package system reaches Windows' own file dialogs and its shell. Elsewhere its functions
// return errors.ErrUnsupported. They wait for the user, so the window's thread must not call them.
package system

// Request describes a file dialog.
type Request struct {
	Owner         uintptr // the window that waits for it
	Title, Folder string
	Kinds         []Kind
	// Name is suggested for saving. With none, the dialog opens a file.
	Name string
}

// Kind is an entry in a dialog's list of file types.
type Kind struct {
	Label   string
	Endings []string // such as ".xlsx"; none for every file
}
