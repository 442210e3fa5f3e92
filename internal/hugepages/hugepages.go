// Package hugepages makes a fresh process's memory cheaper to touch. A solve is over so quickly that
// faulting in its heap 4 kB at a time can take longer than the arithmetic.
package hugepages

// heapBytes is how much of the heap is covered. It is address space, and takes no memory until used.
const heapBytes = 256 << 20

// Enable asks the system to back the heap with huge pages. Call it once, as the program starts.
// It has an effect only on Linux, where transparent huge pages are often given only on request.
func Enable() {
	advise(heapBytes)
}
