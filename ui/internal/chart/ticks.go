package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"

	"kaplan/internal/write/phrase"
)

// numberTicks are plot's own ticks, written as numbers are elsewhere in the window. Its
// minor ones are labelled too where there is room.
func numberTicks(low, high float64) []plot.Tick {
	const most = 8
	var ticks []plot.Tick
	all := plot.DefaultTicks{}.Ticks(low, high)
	for _, tick := range all {
		if tick.IsMinor() && len(all) > most || tick.Value < low || tick.Value > high {
			continue
		}
		const noise = 1e-9 // of the axis: a tick meant for zero
		if math.Abs(tick.Value) < noise*(high-low) {
			tick.Value = 0
		}
		ticks = append(ticks, plot.Tick{Value: tick.Value, Label: phrase.Number(tick.Value)})
	}
	return ticks
}

// countTicks stand at multiples of 1, 2 or 5 times a power of ten.
func countTicks(low, high float64) []plot.Tick {
	const most = 7
	step := 1.0
	for i := 0; (high-low)/step > most; i++ {
		step *= []float64{2, 2.5, 2}[i%3]
	}
	var ticks []plot.Tick
	for v := math.Ceil(low/step) * step; v <= high; v += step {
		ticks = append(ticks, plot.Tick{Value: v, Label: phrase.Number(v)})
	}
	return ticks
}

// gapTicks stand at powers of ten, and skip some when there are many.
func gapTicks(low, high float64) []plot.Tick {
	const most = 6
	first, last := int(math.Ceil(math.Log10(low))), int(math.Floor(math.Log10(high)))
	every := (last-first)/most + 1
	var ticks []plot.Tick
	for power := first; power <= last; power++ {
		if power%every != 0 {
			continue
		}
		label := "1e" + strconv.Itoa(power)
		if power >= -2 && power <= 3 {
			label = phrase.Number(math.Pow10(power))
		}
		ticks = append(ticks, plot.Tick{Value: math.Pow10(power), Label: label})
	}
	return ticks
}
