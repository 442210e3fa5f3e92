package sparse

import (
	"math"
	"slices"
	"testing"
)

func TestARunOfEntriesGivesWhatAnyOthersDo(t *testing.T) {
	for length := range 2 * shortestRun {
		for stride := 1; stride <= 2; stride++ {
			var v Vector
			x, size := make([]float64, 3+stride*length), 0.0
			want := make([]float64, len(x))
			for k := range length {
				j, value := 2+stride*k, float64(k-5)
				v.Index, v.Value, x[j] = append(v.Index, j), append(v.Value, value), float64(3-k)
				size, want[j] = size+math.Abs(value*x[j]), x[j]+2*value*value
			}
			got := v.AbsDot(x)
			if v.AddSquaresTo(x, 2); got != size || !slices.Equal(x, want) {
				t.Errorf("%d entries, %d apart: size %v and sums %v, want %v and %v", length, stride, got, x, size, want)
			}
		}
	}
}
