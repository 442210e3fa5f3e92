package hugepages

import (
	"runtime"
	"runtime/debug"

	"golang.org/x/sys/unix"
)

// advise marks one large allocation and frees it. The advice stays with the addresses, which the
// runtime then hands out again.
func advise(bytes int) {
	// The allocation would otherwise start a collection of its own.
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	_ = unix.Madvise(make([]byte, bytes), unix.MADV_HUGEPAGE) // a refusal costs only speed
	runtime.GC()
}
