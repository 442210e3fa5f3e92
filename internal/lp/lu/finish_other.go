//go:build !amd64 || purego

package lu

func scaleAndList(x, scale []float64, index []int32) (count int) {
	return scaleAndListFrom(x, scale, index, 0, 0)
}
