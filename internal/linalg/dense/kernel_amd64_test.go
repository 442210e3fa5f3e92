//go:build !purego

package dense

// eachKernel calls visit under each instruction set that the processor has.
func eachKernel(visit func(name string)) {
	defer func(avx2, avx512 bool) { useAVX2, useAVX512 = avx2, avx512 }(useAVX2, useAVX512)
	if useAVX512 {
		visit("AVX-512")
	}
	if useAVX512 = false; useAVX2 {
		visit("AVX2")
	}
	useAVX2 = false
	visit("Go")
}
