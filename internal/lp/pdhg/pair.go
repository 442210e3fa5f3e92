package pdhg

import (
	"runtime"
	"sync/atomic"
)

// sharedWork is the work of a step from which a second core pays.
const sharedWork = 40_000

// pair takes each half step in two parts, and offers one to a second core. A line's sum is the same whoever takes it.
type pair struct {
	side         *side
	other        []float32
	kept, length float32
	state        atomic.Int32
}

const (
	idle = iota
	offered
	taken
	dismissed
)

// help takes what is offered until it is dismissed. A step is too short for waking a thread, so it spins.
func (p *pair) help() {
	for spins := 1; p.state.Load() != dismissed; spins++ {
		if p.state.Load() == offered && p.state.CompareAndSwap(offered, taken) {
			p.side.step(1, p.other, p.kept, p.length)
			p.state.Store(idle)
		}
		pause(spins)
	}
}

func (p *pair) step(s *side, other []float32, kept, length float32) {
	p.side, p.other, p.kept, p.length = s, other, kept, length
	p.state.Store(offered)
	if s.step(0, other, kept, length); p.state.CompareAndSwap(offered, idle) {
		s.step(1, other, kept, length)
	}
	for spins := 1; p.state.Load() != idle; spins++ {
		pause(spins)
	}
}

func pause(spins int) {
	if spins%256 == 0 {
		runtime.Gosched()
	}
}
