// Package locale is imported for its effect. As Fyne is initialised it logs an error
// about the locale C.UTF-8, usual on servers, which every command would then print.
//
// Go initialises packages in the order of their paths, as their imports allow. Fyne's
// waits for text/template, so this one comes first as long as it imports nothing later.
package locale

import (
	"cmp"
	"os"
	"strings"
)

func init() {
	name := cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_MESSAGES"), os.Getenv("LANG"))
	if strings.HasPrefix(name, "C.") && os.Getenv("LANGUAGE") == "" {
		_ = os.Setenv("LANGUAGE", "en") // failing only leaves the complaint
	}
}
