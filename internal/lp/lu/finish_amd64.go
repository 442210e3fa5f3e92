//go:build !purego

package lu

import "golang.org/x/sys/cpu"

// setLanes lists the places of the bits that are set in each number of four bits.
var setLanes = func() (table [16][4]int32) {
	for mask := range table {
		count := 0
		for lane := range int32(4) {
			table[mask][count] = lane
			count += mask >> lane & 1
		}
	}
	return table
}()

func scaleAndList(x, scale []float64, index []int32) (count int) {
	done := 0
	if cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT && len(x) >= 4 {
		done = len(x) &^ 3
		count = scaleAndListAVX2(x[:done], scale[:done], index[:done], &setLanes, dropBelow)
	}
	return scaleAndListFrom(x, scale, index, done, count)
}

// scaleAndListAVX2 needs three slices of one length, a multiple of four from four up.
//
//go:noescape
func scaleAndListAVX2(x, scale []float64, index []int32, lanes *[16][4]int32, least float64) (count int)
