package formula

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

func init() {
	optioned("DELTA", "vv", 1, func(o *options) Value {
		return o.e.numeric(o.e.compare(opEqual, o.e.numeric(o.args[0]), o.e.numeric(optional(o.args, 1, Value{}))))
	})
	optioned("GESTEP", "vv", 1, func(o *options) Value {
		return o.e.numeric(o.e.compare(opAtLeast, o.e.numeric(o.args[0]), o.e.numeric(optional(o.args, 1, Value{}))))
	})
	defineBits()
	defineBases()
}

func defineBits() {
	const width = 1 << 48
	isBits := func(x float64) bool { return x >= 0 && x < width && x == math.Trunc(x) }
	for name, combine := range map[string]func(a, b uint64) uint64{
		"BITAND": func(a, b uint64) uint64 { return a & b },
		"BITOR":  func(a, b uint64) uint64 { return a | b },
		"BITXOR": func(a, b uint64) uint64 { return a ^ b },
	} {
		numerical(name, 2, nil, func(x []float64) float64 {
			return undefinedUnless(isBits(x[0]) && isBits(x[1]), float64(combine(uint64(x[0]), uint64(x[1]))))
		})
	}
	for name, way := range map[string]float64{"BITLSHIFT": 1, "BITRSHIFT": -1} {
		numerical(name, 2, nil, func(x []float64) float64 {
			shifted := math.Floor(x[0] * math.Exp2(way*math.Trunc(x[1])))
			return undefinedUnless(isBits(x[0]) && math.Abs(x[1]) <= 53 && shifted < width, shifted)
		})
	}
}

// defineBases adds the conversions between bases, in which a negative number is a complement of ten digits.
func defineBases() {
	const digits = 10
	bases := map[string]int{"BIN": 2, "OCT": 8, "DEC": 10, "HEX": 16}
	span := func(base int) int64 { return int64(math.Pow(float64(base), digits)) }
	for fromName, from := range bases {
		for toName, to := range bases {
			if from == to {
				continue
			}
			optioned(fromName+"2"+toName, map[bool]string{true: "c", false: "cc"}[to == 10], 1, func(o *options) Value {
				var n int64
				if from == 10 {
					n = int64(max(min(o.number(0, 0), 1<<60), -1<<60))
				} else {
					parsed, err := strconv.ParseUint("0"+o.text(0), from, 63)
					o.require(err == nil && len(o.text(0)) <= digits, errNumber)
					n = (int64(parsed)+span(from)/2)%span(from) - span(from)/2
				}
				if to == 10 {
					return Number(float64(n))
				}
				text, places := strings.ToUpper(strconv.FormatInt((n+span(to))%span(to), to)), o.whole(1, digits)
				o.require(n >= -span(to)/2 && n < span(to)/2 && places >= 1 && places <= digits && (n < 0 || len(text) <= places), errNumber)
				return padded(text, o.whole(1, 0))
			})
		}
	}
	optioned("BASE", "ccc", 2, func(o *options) Value {
		if !o.require(o.notNegative(0) < 1<<53 && o.whole(1, 0) >= 2 && o.whole(1, 0) <= 36 && o.notNegative(2) < 256, errNumber) {
			return Value{}
		}
		return padded(strings.ToUpper(strconv.FormatInt(int64(o.number(0, 0)), o.whole(1, 0))), o.whole(2, 0))
	})
	optioned("DECIMAL", "cc", 2, func(o *options) Value {
		n, err := strconv.ParseUint("0"+strings.TrimSpace(o.text(0)), o.whole(1, 0), 64)
		o.require(err == nil && o.whole(1, 0) >= 2, errNumber)
		return Number(float64(n))
	})
	optioned("ROMAN", "cc", 1, roman)
	optioned("ARABIC", "c", 1, arabic)
}

func padded(text string, length int) Value {
	return Text(strings.Repeat("0", max(min(length, 255)-len(text), 0)) + text)
}

const romanLetters = "MDCLXVI"

var romanValues = []int{1000, 500, 100, 50, 10, 5, 1}

// roman takes each letter in turn. A more concise form lets smaller letters be subtracted from it.
func roman(o *options) Value {
	n, form := o.whole(0, 0), o.whole(1, 0)
	if style := optional(o.args, 1, Value{}); style.kind == KindLogical {
		form = 4 * (1 - form)
	}
	if !o.require(o.number(0, 0) >= 0 && n < 4000 && form >= 0 && form <= 4, errValue) {
		return Value{}
	}
	var text strings.Builder
	for i, value := range romanValues {
		text.WriteString(strings.Repeat(romanLetters[i:i+1], n/value))
		n %= value
		usual := i + 2 - i%2
		for k := min(usual+form, len(romanValues)-1); k >= usual; k-- {
			if n >= value-romanValues[k] {
				text.WriteString(romanLetters[k:k+1] + romanLetters[i:i+1])
				n -= value - romanValues[k]
				break
			}
		}
	}
	return Text(text.String())
}

func arabic(o *options) Value {
	text, negative := strings.CutPrefix(strings.ToUpper(strings.TrimSpace(o.text(0))), "-")
	total, largest := 0, 0
	for _, letter := range slices.Backward([]byte(text)) {
		at := strings.IndexByte(romanLetters, letter)
		if !o.require(at >= 0 && len(text) <= 255, errValue) {
			return Value{}
		}
		if value := romanValues[at]; value < largest {
			total -= value
		} else {
			total, largest = total+value, value
		}
	}
	if negative {
		total = -total
	}
	return whole(total)
}
