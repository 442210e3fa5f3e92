package phrase

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// shownDigits is one more than the default gap proves.
const shownDigits = 7

// Numbers outside this range are written with an exponent.
const smallestPlain, largestPlain = 1e-5, 1e15

// Number writes v for reading: about seven digits, with thousands marks. NaN is "".
func Number(v float64) string { return rounded(v, shownDigits) }

// Amount is Number with at least two decimals on a large fraction, as money has.
func Amount(v float64) string {
	text := Number(v)
	if point := strings.IndexByte(text, '.'); point == len(text)-2 && point > 0 && math.Abs(v) >= 100 {
		return text + "0"
	}
	return text
}

// Gap writes a relative gap as a percentage, a tiny one as a target is written (1e-06),
// and one that is not known as "".
func Gap(gap float64) string {
	switch {
	case !Known(gap):
		return ""
	case gap < smallestPlain:
		return rounded(gap, 2)
	}
	return rounded(100*gap, 2) + "%"
}

// Duration writes a time to two or three digits.
func Duration(d time.Duration) string {
	switch {
	case d < time.Second:
		return rounded(d.Seconds()*1000, 2) + " ms"
	case d < time.Minute:
		return rounded(d.Seconds(), 2) + " s"
	}
	seconds := int(d.Round(time.Second).Seconds())
	return strings.TrimSuffix(strconv.Itoa(seconds/60)+" min "+strconv.Itoa(seconds%60)+" s", " 0 s")
}

// Count gives "1 variable" or "1,200 variables".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return groupThousands(strconv.Itoa(n)) + " " + noun
}

// Known says whether v is an ordinary number, neither NaN nor infinite.
func Known(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// atLeast writes a positive distance to two digits, rounded up so that a claim
// of "no more than" stays true.
func atLeast(v float64) string {
	unit := math.Pow(10, math.Floor(math.Log10(v))-1)
	const rounding = 1e-9 // of a unit: keeps 0.001 from becoming 0.0011
	if up := math.Ceil(v/unit-rounding) * unit; Known(up) {
		v = up
	}
	return rounded(v, 2)
}

// rounded keeps this many significant digits, and every digit before the point.
func rounded(v float64, digits int) string {
	size := math.Abs(v)
	switch {
	case math.IsNaN(v):
		return ""
	case math.IsInf(v, 1):
		return "∞"
	case math.IsInf(v, -1):
		return "-∞"
	case v == 0:
		return "0"
	case size < smallestPlain || size >= largestPlain:
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', digits-1, 64), "e")
		return trimZeros(mantissa) + "e" + exponent
	}
	decimals := max(0, digits-1-int(math.Floor(math.Log10(size))))
	return groupThousands(trimZeros(strconv.FormatFloat(v, 'f', decimals, 64)))
}

func trimZeros(text string) string {
	if !strings.Contains(text, ".") {
		return text
	}
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}

func groupThousands(text string) string {
	end := strings.IndexByte(text+".", '.')
	for i := end - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}
