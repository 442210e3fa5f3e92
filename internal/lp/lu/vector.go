package lu

// Vector is a dense array together with the list of its nonzero places.
// Values is zero everywhere outside Index.
type Vector struct {
	Values []float64
	Index  []int32
	// density is the running share of nonzeros in the results that this vector
	// has held; it predicts which way of solving will be quicker.
	density float64
}

// Reset makes v the zero vector of length n.
func (v *Vector) Reset(n int) {
	if 4*len(v.Index) > len(v.Values) {
		clear(v.Values)
	} else {
		for _, i := range v.Index {
			v.Values[i] = 0
		}
	}
	v.Index = v.Index[:0]
	v.Values = resized(v.Values, n)
}

// Add adds value to place i.
func (v *Vector) Add(i int32, value float64) {
	old := v.Values[i]
	if old == 0 {
		v.Index = append(v.Index, i)
	}
	sum := old + value
	if sum == 0 {
		sum = listedZero
	}
	v.Values[i] = sum
}

// Reindex rebuilds Index after Values was written directly.
func (v *Vector) Reindex() {
	v.Index = v.Index[:0]
	for i, x := range v.Values {
		if x != 0 {
			v.Index = append(v.Index, int32(i))
		}
	}
}

// resized returns s with length n. Places that were never used are zero.
func resized[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return append(s[:cap(s)], make([]T, n-cap(s))...)
}

// pool hands out slices from one block, so that a factorisation allocates
// nothing once the block has grown to fit.
type pool[T any] struct {
	block []T
	used  int
}

func (p *pool[T]) reset() { p.used = 0 }

// take returns an empty slice with room for n items.
func (p *pool[T]) take(n int) []T {
	if p.used+n > len(p.block) {
		p.block, p.used = make([]T, 2*len(p.block)+n), 0
	}
	p.used += n
	return p.block[p.used-n : p.used-n : p.used]
}

// push appends to a slice that came from the pool.
func (p *pool[T]) push(s []T, item T) []T {
	if len(s) == cap(s) {
		s = p.grow(s)
	}
	return append(s, item)
}

func (p *pool[T]) grow(s []T) []T { return append(p.take(2*len(s)+4), s...) }
