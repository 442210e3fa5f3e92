package sparse

import "fmt"

// none marks a missing index, such as the parent of a root.
const none = -1

// pattern is a list of indices for each of a range of numbers.
type pattern struct {
	start, index []int32
}

func (p *pattern) size() int { return len(p.start) - 1 }

func (p *pattern) list(j int32) []int32 { return p.index[p.start[j]:p.start[j+1]] }

// checkLower verifies that p is a lower triangle with ascending rows and a full diagonal.
func (p *pattern) checkLower(n int) error {
	if n < 0 || p.size() != n || p.start[0] != 0 || int(p.start[n]) > len(p.index) {
		return fmt.Errorf("the column starts do not describe a matrix of %d columns", n)
	}
	for j := range int32(n) {
		if p.start[j] >= p.start[j+1] || p.start[j+1] > p.start[n] || p.index[p.start[j]] != j {
			return fmt.Errorf("column %d does not begin on the diagonal", j)
		}
		previous := int32(none)
		for _, i := range p.list(j) {
			if i <= previous || int(i) >= n {
				return fmt.Errorf("column %d has row %d out of order or out of range", j, i)
			}
			previous = i
		}
	}
	return nil
}

// neighbours returns the graph of a lower triangle: both triangles, without the diagonal.
func (p *pattern) neighbours() *pattern {
	n := int32(p.size())
	// Counts sit two places up, so that filling the lists moves each start into its own place.
	start := make([]int32, n+2)
	for j := range n {
		below := p.list(j)[1:]
		start[j+2] += int32(len(below))
		for _, i := range below {
			start[i+2]++
		}
	}
	accumulate(start)
	index := make([]int32, start[n+1])
	for j := range n {
		below := p.list(j)[1:]
		start[j+1] += int32(copy(index[start[j+1]:], below))
		for _, i := range below {
			index[start[i+1]] = j
			start[i+1]++
		}
	}
	return &pattern{start[:n+1], index}
}

// accumulate replaces counts by their running totals.
func accumulate(counts []int32) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

func filled(n int, value int32) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = value
	}
	return s
}

func inverse(permutation []int32) []int32 {
	s := make([]int32, len(permutation))
	for i, p := range permutation {
		s[p] = int32(i)
	}
	return s
}
