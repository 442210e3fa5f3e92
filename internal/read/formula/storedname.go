package formula

// StoredName gives a function's name with the prefix that a file gives it if it is a newer one.
func StoredName(name string) string {
	if index := findFunction(name); index != none {
		return storedName(functions[index].name)
	}
	return name
}
