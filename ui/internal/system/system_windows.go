package system

import (
	"fmt"
	"runtime"
	"strings"
	"unicode/utf16"
	"unsafe"

	"golang.org/x/sys/windows"
)

// HasDialogs says whether Choose can work.
const HasDialogs = true

var (
	dialogs     = windows.NewLazySystemDLL("comdlg32.dll")
	openDialog  = dialogs.NewProc("GetOpenFileNameW")
	saveDialog  = dialogs.NewProc("GetSaveFileNameW")
	dialogFault = dialogs.NewProc("CommDlgExtendedError")
)

// openFileName is OPENFILENAMEW.
type openFileName struct {
	size                         uint32
	owner, instance              uintptr
	filter, customFilter         *uint16
	maxCustomFilter, filterIndex uint32
	file                         *uint16
	maxFile                      uint32
	fileTitle                    *uint16
	maxFileTitle                 uint32
	initialFolder, title         *uint16
	flags                        uint32
	fileOffset, fileExtension    uint16
	defaultExtension             *uint16
	customData, hook             uintptr
	templateName                 *uint16
	reserved                     uintptr
	reservedFlags, moreFlags     uint32
}

// The flags whose names begin with OFN_.
const (
	overwritePrompt  = 0x2
	hideReadOnly     = 0x4
	noChangeDir      = 0x8
	pathMustExist    = 0x800
	fileMustExist    = 0x1000
	noTestFileCreate = 0x10000
	explorer         = 0x80000
)

// Choose shows a file dialog, and gives "" if it is cancelled. It touches no file, and for
// saving it has asked whether to replace the one that it names.
func Choose(r Request) (string, error) {
	dialog, path := openDialog, make([]uint16, windows.MAX_LONG_PATH)
	o := openFileName{
		owner: r.Owner, title: wide(r.Title), initialFolder: wide(r.Folder), filter: &filter(r.Kinds)[0], filterIndex: 1,
		file: &path[0], maxFile: uint32(len(path)), flags: explorer | hideReadOnly | noChangeDir | pathMustExist,
	}
	if o.size = uint32(unsafe.Sizeof(o)); r.Name == "" {
		o.flags |= fileMustExist
	} else {
		copy(path[:len(path)-1], utf16.Encode([]rune(r.Name)))
		dialog, o.defaultExtension = saveDialog, wide(strings.TrimPrefix(r.Kinds[0].Endings[0], "."))
		o.flags |= overwritePrompt | noTestFileCreate
	}
	if err := dialog.Find(); err != nil {
		return "", err
	}
	defer enterApartment()()
	if chosen, _, _ := dialog.Call(uintptr(unsafe.Pointer(&o))); uint32(chosen) != 0 {
		return windows.UTF16ToString(path), nil
	}
	if code, _, _ := dialogFault.Call(); uint32(code) != 0 {
		return "", fmt.Errorf("the file dialog failed with code %#x", uint32(code))
	}
	return "", nil
}

// filter lists the kinds as Windows takes them: a label and its patterns, each ended by a zero, and then another.
func filter(kinds []Kind) []uint16 {
	var text strings.Builder
	for _, kind := range kinds {
		patterns := "*" + strings.Join(kind.Endings, ";*")
		text.WriteString(kind.Label + "\x00" + patterns + "\x00")
	}
	return utf16.Encode([]rune(text.String() + "\x00"))
}

// Launch opens a file or a folder in the program that the system has for it. The shell gets
// the path itself, as a URL would garble accents and the name of a server.
func Launch(path string) error {
	defer enterApartment()()
	return windows.ShellExecute(0, nil, wide(path), nil, nil, windows.SW_SHOWNORMAL)
}

// enterApartment readies a thread for the shell's extensions, such as OneDrive's.
func enterApartment() (leave func()) {
	runtime.LockOSThread()
	err := windows.CoInitializeEx(0, windows.COINIT_APARTMENTTHREADED|windows.COINIT_DISABLE_OLE1DDE)
	return func() {
		if err == nil {
			windows.CoUninitialize()
		}
		runtime.UnlockOSThread()
	}
}

func wide(text string) *uint16 { return &utf16.Encode([]rune(text + "\x00"))[0] }
