package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

func existing(t *testing.T, mode fs.FileMode) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report.xlsx")
	if err := os.WriteFile(path, []byte("old"), mode); err != nil {
		t.Fatal(err)
	}
	return path
}

func expectContents(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("the file holds %.20q (%v), want %q", got, err, want)
	}
}

func expectAlone(t *testing.T, path string) {
	t.Helper()
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
}

func needUnix(t *testing.T) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix permissions and errors")
	}
}

func TestReplacingKeepsPermissionsAndLinks(t *testing.T) {
	needUnix(t)
	path, link := existing(t, 0o600), filepath.Join(t.TempDir(), "link.xlsx")
	if err := errors.Join(os.Symlink(path, link), WriteBytes(link, []byte("new"))); err != nil {
		t.Fatal(err)
	}
	expectContents(t, path, "new")
	expectAlone(t, path)
	if info, _ := os.Stat(path); info.Mode().Perm() != 0o600 {
		t.Errorf("the mode became %v", info.Mode())
	}
}

func TestFailureLeavesTheOldFile(t *testing.T) {
	needUnix(t)
	for fault, want := range map[error]string{
		syscall.ENOSPC: "the disk is full", syscall.EBUSY: "open in another program", io.ErrShortWrite: "short write",
	} {
		path := existing(t, 0o644)
		err := Write(path, func(w io.Writer) error {
			_, _ = w.Write(make([]byte, 2*bufferSize))
			return &fs.PathError{Op: "write", Path: "hidden.tmp", Err: fault}
		})
		if text := fmt.Sprint(err); !strings.Contains(text, want) || !strings.Contains(text, path) || strings.Contains(text, ".tmp") {
			t.Errorf("%v gave %q", fault, text)
		}
		if errors.Is(err, ErrLocked) != errors.Is(fault, syscall.EBUSY) {
			t.Errorf("%v: ErrLocked is wrong in %v", fault, err)
		}
		expectContents(t, path, "old")
		expectAlone(t, path)
	}
}

func TestPanicLeavesNoTemporaryFile(t *testing.T) {
	path := existing(t, 0o644)
	defer func() {
		if recover() == nil {
			t.Error("the panic was swallowed")
		}
		expectContents(t, path, "old")
		expectAlone(t, path)
	}()
	_ = Write(path, func(io.Writer) error { panic("fault") })
}

func TestRefusals(t *testing.T) {
	readOnly := existing(t, 0o444)
	for path, want := range map[string]string{
		readOnly:    "read-only",
		t.TempDir(): "it is a folder",
		filepath.Join(t.TempDir(), "none", "a.xlsx"): "folder does not exist",
	} {
		if err := WriteBytes(path, []byte("new")); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	expectContents(t, readOnly, "old")
}

func TestReadOnlyFolder(t *testing.T) {
	needUnix(t)
	if os.Geteuid() == 0 {
		t.Skip("root may write anywhere")
	}
	path := existing(t, 0o644)
	if err := os.Chmod(filepath.Dir(path), 0o555); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.Chmod(filepath.Dir(path), 0o755) })
	if err := WriteBytes(path, []byte("new")); !errors.Is(err, fs.ErrPermission) {
		t.Errorf("got %v", err)
	}
	expectContents(t, path, "old")
}

func TestKillDuringSaveLeavesTheOldFile(t *testing.T) {
	const variable = "ATOMICFILE_SAVE_TO"
	if path := os.Getenv(variable); path != "" {
		_ = Write(path, func(w io.Writer) error {
			_, _ = w.Write(make([]byte, 2*bufferSize))
			fmt.Println("half written")
			_, err := io.ReadAll(os.Stdin) // until the kill
			return err
		})
		return
	}
	path := existing(t, 0o644)
	child := exec.Command(os.Args[0], "-test.run", "^"+t.Name()+"$")
	child.Env = append(os.Environ(), variable+"="+path)
	_, inErr := child.StdinPipe()
	out, outErr := child.StdoutPipe()
	if err := errors.Join(inErr, outErr, child.Start()); err != nil {
		t.Fatal(err)
	}
	if line, _ := bufio.NewReader(out).ReadString('\n'); line != "half written\n" {
		t.Errorf("the child said %q", line)
	}
	if err := child.Process.Kill(); err != nil || child.Wait() == nil {
		t.Fatalf("the child was not killed: %v", err)
	}
	expectContents(t, path, "old")
}

func TestAFileInOneDriveIsOrdinary(t *testing.T) {
	for mode, want := range map[fs.FileMode]bool{0: true, fs.ModeIrregular: true, fs.ModeNamedPipe: false, fs.ModeDevice | fs.ModeCharDevice: false, fs.ModeDir | fs.ModeIrregular: false} {
		if isOrdinary(mode|0o666) != want {
			t.Errorf("%v: want %v", mode, want)
		}
	}
}
