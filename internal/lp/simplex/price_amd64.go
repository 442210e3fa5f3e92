//go:build !purego

package simplex

import "kaplan/internal/lp/lu"

// priceSlices is priceSlicesGo in SSE2, which every amd64 has. It trusts the lengths and indices that copyUnfixed laid out.
//
//go:noescape
func priceSlices(row []lu.Entry, slices []slice, layers []layer, y []float64, state []State, least float64) (count int)
