package cli

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"golang.org/x/term"

	"kaplan/importer"
)

// passwordVariable gives a script a way that, unlike a flag, no list of processes shows.
const passwordVariable = "KAPLAN_PASSWORD"

// passwordPrompt asks the user a question, and gives the answer.
type passwordPrompt func(question string) (string, error)

// load reads a file, with the password from the environment or else from the user.
func load(path string, ask passwordPrompt) (*importer.File, error) {
	const attempts = 3
	file, err := importer.LoadProtected(path, os.Getenv(passwordVariable))
	switch {
	case errors.Is(err, importer.ErrWrongPassword):
		return nil, fmt.Errorf("%w; it was taken from %s", err, passwordVariable)
	case !errors.Is(err, importer.ErrPasswordNeeded):
		return file, err
	case ask == nil:
		return nil, fmt.Errorf("%w; put it in the environment variable %s", err, passwordVariable)
	}
	question := "Password for " + printable(filepath.Base(path)) + ": "
	for range attempts {
		password, unanswered := ask(question)
		if unanswered != nil || password == "" {
			break
		}
		if file, err = importer.LoadProtected(path, password); !errors.Is(err, importer.ErrWrongPassword) {
			break
		}
		question = "That is not the password. Try again: "
	}
	return file, err
}

// passwordPrompt asks on the terminal, without echo. It is nil if there is no terminal.
func (p Program) passwordPrompt() passwordPrompt {
	if p.In == nil || !term.IsTerminal(int(p.In.Fd())) {
		return nil
	}
	return func(question string) (string, error) {
		terminal := int(p.In.Fd())
		echoing, err := term.GetState(terminal)
		if err != nil {
			return "", err
		}
		// Ctrl-C must end the question, and leave the terminal echoing.
		interrupted := make(chan os.Signal, 1)
		signal.Notify(interrupted, os.Interrupt, syscall.SIGTERM)
		defer signal.Stop(interrupted)

		fmt.Fprint(p.Err, question)
		defer fmt.Fprintln(p.Err)
		typed := make(chan []byte, 1)
		go func() {
			password, _ := term.ReadPassword(terminal) // on failure, none
			typed <- password
		}()
		select {
		case password := <-typed:
			return string(password), nil
		case <-interrupted:
			return "", term.Restore(terminal, echoing)
		}
	}
}
