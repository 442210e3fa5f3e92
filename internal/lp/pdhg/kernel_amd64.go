//go:build !purego

package pdhg

// step is stepGo in SSE2, which every amd64 has. It trusts the lengths and indices that newSide laid out.
//
//go:noescape
func step(offset []float32, bounds []limits, depths []int32, rest []entries, other []float32, kept, length float32)
