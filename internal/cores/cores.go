// Package cores shares work between two cores.
package cores

import (
	"fmt"
	"sync"
)

// Together runs two functions at once. A panic in either reaches the caller.
func Together(first, second func()) {
	var other sync.WaitGroup
	var fault string
	other.Go(func() {
		defer func() {
			if cause := recover(); cause != nil {
				fault = fmt.Sprint(cause)
			}
		}()
		second()
	})
	first()
	if other.Wait(); fault != "" {
		panic(fault)
	}
}
