// Package lazyregexp compiles a pattern when it is first used. All of them at once would add a fifth to a small run.
package lazyregexp

import (
	"regexp"
	"sync"
)

// New gives the function that has the compiled pattern.
func New(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
