// Package version holds the program's version.
package version

// Number is the release. FyneApp.toml states it too, for the packages.
const Number = "1.1.0"
