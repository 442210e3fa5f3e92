package hugepages

import (
	"fmt"
	"os"
	"reflect"
	"runtime/debug"
	"strings"
	"testing"
)

// mappingFlags returns the kernel's flags for the mapping that holds an address.
func mappingFlags(t *testing.T, address uintptr) string {
	t.Helper()
	mappings, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	inside := false
	for line := range strings.Lines(string(mappings)) {
		var from, end uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &from, &end); err == nil {
			inside = from <= address && address < end
		} else if inside && strings.HasPrefix(line, "VmFlags:") {
			return line
		}
	}
	return ""
}

func TestLaterAllocationsInheritTheAdvice(t *testing.T) {
	if _, err := os.Stat("/sys/kernel/mm/transparent_hugepage"); err != nil {
		t.Skip("the kernel has no transparent huge pages")
	}
	const percent = 123
	before := debug.SetGCPercent(percent)
	Enable()
	if got := debug.SetGCPercent(before); got != percent {
		t.Errorf("the collector was left at %d%%", got)
	}
	buffer := make([]byte, 16<<20)
	if flags := mappingFlags(t, reflect.ValueOf(&buffer[len(buffer)/2]).Pointer()); !strings.Contains(flags, " hg") {
		t.Errorf("no advice among %q", flags)
	}
}
