// Package atomicfile replaces a file in one step, so that a full disk, a fault or
// a kill leaves either the old file or the new one, never a part of either.
package atomicfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// ErrLocked marks a failure that closing the file in another program would mend.
var ErrLocked = errors.New("it is open in another program, such as Excel; close it there and try again")

const bufferSize = 256 << 10

// Write makes path hold what write produces. The file keeps its permissions, and a
// symbolic link keeps pointing to it. On failure nothing has changed.
func Write(path string, write func(io.Writer) error) error {
	if err := replace(path, write); err != nil {
		return fmt.Errorf("%s was not saved: %w", path, explain(err))
	}
	return nil
}

// WriteBytes is Write for contents that are ready.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

func replace(path string, write func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := replaceable(path)
	if err != nil {
		return err
	}
	// The same folder, because a rename cannot cross file systems.
	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".kaplan-%x.tmp", rand.Uint64()))
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	// After a rename these find nothing to do; after a fault, that is the one to report.
	defer func() { _, _ = file.Close(), os.Remove(temporary) }()
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions to keep
	}
	if err := fill(file, write); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}

// replaceable describes the file at path, or gives nil if there is none yet.
func replaceable(path string) (fs.FileInfo, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a folder")
	case !isOrdinary(info.Mode()):
		return nil, errors.New("it is not an ordinary file")
	case info.Mode().Perm()&0o222 == 0:
		return nil, errors.New("it is marked read-only")
	}
	return info, checkUnlocked(path)
}

// isOrdinary allows an irregular file, which on Windows is what Go calls one in OneDrive.
func isOrdinary(mode fs.FileMode) bool { return (mode &^ fs.ModeIrregular).IsRegular() }

// fill writes the contents through to the disk and closes the file.
func fill(file *os.File, write func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(file, bufferSize)
	if err := write(buffered); err != nil {
		return err
	}
	return cmp.Or(buffered.Flush(), file.Sync(), file.Close())
}

// explain words the system's errors for the user, without the temporary file's name.
func explain(err error) error {
	switch {
	case isLocked(err):
		return ErrLocked
	case isDiskFull(err):
		return plainError{"the disk is full", err}
	case errors.Is(err, fs.ErrPermission):
		return plainError{"you are not allowed to write there", err}
	case errors.Is(err, fs.ErrNotExist):
		return plainError{"its folder does not exist", err}
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		return inner.Err
	}
	return err
}

// plainError is an error in plain words that errors.Is still sees through.
type plainError struct {
	words string
	err   error
}

func (e plainError) Error() string { return e.words }
func (e plainError) Unwrap() error { return e.err }
