//go:build !nogui

package ui

import (
	"bufio"
	"bytes"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"kaplan/ui/internal/workspace"
)

func builtProgram(t *testing.T) string {
	binary := os.Getenv("KAPLAN_BINARY")
	if binary == "" {
		t.Skip("KAPLAN_BINARY does not name the built program; make test sets it")
	}
	return binary
}

func TestTheWindowAddsNoNoiseToACommand(t *testing.T) {
	var log bytes.Buffer
	command := exec.CommandContext(t.Context(), builtProgram(t), "--version")
	command.Env, command.Stderr = append(os.Environ(), "LC_ALL=C.UTF-8", "LANGUAGE="), &log
	if err := command.Run(); err != nil || log.Len() > 0 {
		t.Errorf("it ended with %v and logged %q", err, &log)
	}
}

// TestRealWindow starts the built program on a display of its own, and takes it from
// a file to a report by the keyboard, with Fyne's thread checks on.
func TestRealWindow(t *testing.T) {
	binary := builtProgram(t)
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute) // only so that a hang ends
	defer cancel()
	u := &user{t: t, folder: t.TempDir()}
	environment := append(os.Environ(), "DISPLAY="+virtualDisplay(ctx, u), "HOME="+u.folder, "XDG_CONFIG_HOME="+u.folder,
		"XDG_CACHE_HOME="+u.folder, "LANG=en_GB.UTF-8", "KAPLAN_THREAD_CHECKS=1")
	command := func(name string, arguments ...string) *exec.Cmd {
		c := exec.CommandContext(ctx, name, arguments...)
		c.Env = environment
		return c
	}

	var log bytes.Buffer
	program := command(binary, u.write("plan.csv", disc))
	program.Stderr = &log
	u.must(program.Start())
	var exit error
	ended := make(chan struct{})
	go func() {
		exit = program.Wait()
		close(ended)
	}()
	// Keys are pressed until they have had their effect, since the window says nothing of when it is ready.
	pressUntil := func(done func() bool, keys ...string) {
		for !done() {
			_ = command("xdotool", append([]string{"search", "--onlyvisible", "--name", "plan.csv", "windowfocus", "key", "--window", "0", "--delay", "300"}, keys...)...).Run()
			select {
			case <-ended:
				return
			case <-time.After(300 * time.Millisecond):
			}
		}
	}
	pressUntil(func() bool { return workspace.Exists(filepath.Join(u.folder, "plan report.xlsx")) }, "F5", "ctrl+e")
	pressUntil(func() bool { return false }, "Escape", "ctrl+q")

	if exit != nil || strings.Contains(log.String(), "Error in Fyne call thread") {
		t.Fatalf("the program ended with %v:\n%s", exit, &log)
	}
	if u.workbook("plan report.xlsx").Sheet("Solution") == nil || !strings.Contains(u.read("kaplan/settings.json"), "plan.csv") {
		t.Error("the report or the settings were not written")
	}
}

// virtualDisplay starts Xvfb on a free display, and gives its name.
func virtualDisplay(ctx context.Context, u *user) string {
	server := exec.CommandContext(ctx, "Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-noreset")
	server.Cancel = func() error { return server.Process.Signal(os.Interrupt) } // so that it removes its socket
	output, err := server.StdoutPipe()
	u.must(err)
	u.must(server.Start())
	u.t.Cleanup(func() { _ = server.Wait() })
	number, err := bufio.NewReader(output).ReadString('\n')
	u.must(err)
	return ":" + strings.TrimSpace(number)
}
