//go:build !amd64 || purego

package pdhg

var step = stepGo
