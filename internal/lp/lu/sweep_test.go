package lu

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestScalingListsWhatIsNotRounding(t *testing.T) {
	random := rand.New(rand.NewPCG(1972, 1))
	for n := range 40 {
		x, want, index := make([]float64, n), make([]float64, n), make([]int32, n)
		var listed []int32
		for i := range x {
			if x[i] = []float64{0, dropBelow, -listedZero, 3, -2 * dropBelow}[random.IntN(5)]; x[i] == 3 || x[i] < -dropBelow {
				want[i], listed = x[i]/2, append(listed, int32(i))
			}
		}
		if index = index[:scaleAndList(x, slices.Repeat([]float64{0.5}, n), index)]; !slices.Equal(x, want) || !slices.Equal(index, listed) {
			t.Errorf("%v at %v, want %v at %v", x, index, want, listed)
		}
	}
}
