//go:build !amd64 || purego

package dense

func eachKernel(visit func(name string)) { visit("Go") }
