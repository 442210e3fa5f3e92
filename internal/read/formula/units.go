package formula

import (
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
)

// unit is so many of its quantity's base unit, after the offset is added.
type unit struct {
	quantity     string
	size, offset float64
	prefixPower  float64 // 0 if it takes no prefix; 2 for an area, whose prefix is squared
}

const (
	inch, foot, yard, mile = 0.0254, 0.3048, 0.9144, 1609.344
	pound, gravity         = 453.59237, 9.80665
	gallon, imperialGallon = 231 * inch * inch * inch, 0.00454609
	horsepower             = 550 * foot * pound / 1000 * gravity
)

// units are those of CONVERT. A name that ends in * takes a prefix.
var units = sync.OnceValue(func() map[string]unit {
	all := map[string]unit{}
	add := func(quantity string, sizes map[string]float64) {
		for names, size := range sizes {
			for name := range strings.FieldsSeq(names) {
				name, prefixed := strings.CutSuffix(name, "*")
				all[name] = unit{quantity: quantity, size: size, prefixPower: Logical(prefixed).number}
			}
		}
	}
	add("length", map[string]float64{"m*": 1, "mi": mile, "Nmi": 1852, "in": inch, "ft": foot, "yd": yard, "ang*": 1e-10, "ly*": 9460730472580800, "Picapt Pica": inch / 72})
	for name, length := range maps.Clone(all) {
		for power, quantity := range map[float64]string{2: "area", 3: "volume"} {
			for _, mark := range []string{"", "^"} {
				all[name+mark+Number(power).String()] = unit{quantity: quantity, size: math.Pow(length.size, power), prefixPower: power * length.prefixPower * Logical(name != "ly").number}
			}
		}
	}
	add("length", map[string]float64{"ell": 45 * inch, "parsec* pc*": 3.0856775812815532e16, "pica": inch / 6, "survey_mi": 5280 * 1200.0 / 3937})
	add("area", map[string]float64{"uk_acre": 4046.8564224, "us_acre": 4046.872609874252, "ar*": 100, "ha": 1e4, "Morgen": 2500})
	add("volume", map[string]float64{"tsp": gallon / 768, "tspm": 5e-6, "tbs": gallon / 256, "oz": gallon / 128, "cup": gallon / 16, "pt us_pt": gallon / 8,
		"uk_pt*": imperialGallon / 8, "qt": gallon / 4, "uk_qt": imperialGallon / 4, "gal": gallon, "uk_gal": imperialGallon, "l* L* lt*": 1e-3,
		"barrel": 42 * gallon, "bushel": 2150.42 * inch * inch * inch, "GRT regton": 100 * foot * foot * foot, "MTON": 40 * foot * foot * foot})
	add("mass", map[string]float64{"g*": 1, "sg": pound * gravity / foot, "lbm": pound, "u*": 1.660538782e-24, "ozm": pound / 16, "grain": pound / 7000,
		"cwt shweight": 100 * pound, "uk_cwt lcwt hweight": 112 * pound, "stone": 14 * pound, "ton": 2000 * pound, "uk_ton LTON brton": 2240 * pound})
	add("time", map[string]float64{"yr": 365.25 * 86400, "day d": 86400, "hr": 3600, "mn min": 60, "sec* s*": 1})
	add("pressure", map[string]float64{"Pa* p*": 1, "atm* at*": 101325, "mmHg*": 133.322, "psi": pound / 1000 * gravity / inch / inch, "Torr": 101325.0 / 760})
	add("force", map[string]float64{"N*": 1, "dyn* dy*": 1e-5, "lbf": pound / 1000 * gravity, "pond*": gravity / 1000})
	add("energy", map[string]float64{"J*": 1, "e*": 1e-7, "c*": 4.184, "cal*": 4.1868, "eV* ev*": 1.602176487e-19, "HPh hh": 3600 * horsepower,
		"Wh* wh*": 3600, "flb": horsepower / 550, "BTU btu": 1055.05585262})
	add("power", map[string]float64{"HP h": horsepower, "PS": 75 * gravity, "W* w*": 1})
	add("magnetism", map[string]float64{"T*": 1, "ga*": 1e-4})
	add("information", map[string]float64{"bit*": 1, "byte*": 8})
	add("speed", map[string]float64{"admkn": 6080 * foot / 3600, "kn": 1852.0 / 3600, "m/h* m/hr*": 1.0 / 3600, "m/s* m/sec*": 1, "mph*": mile / 3600})
	add("temperature", map[string]float64{"K* kel* C cel": 1, "F fah Rank": 5.0 / 9, "Reau": 1.25})
	for name, offset := range map[string]float64{"C": 273.15, "cel": 273.15, "F": 459.67, "fah": 459.67, "Reau": 218.52} {
		all[name] = unit{quantity: "temperature", size: all[name].size, offset: offset}
	}
	return all
})

func findUnit(name string) (unit, bool) {
	if u, found := units()[name]; found {
		return u, true
	}
	decimal := map[string]int{"Y": 24, "Z": 21, "E": 18, "P": 15, "T": 12, "G": 9, "M": 6, "k": 3, "h": 2, "da": 1, "e": 1,
		"d": -1, "c": -2, "m": -3, "u": -6, "n": -9, "p": -12, "f": -15, "a": -18, "z": -21, "y": -24}
	for length := min(2, len(name)); length > 0; length-- {
		u := units()[name[length:]]
		if power, found := decimal[name[:length]]; found && u.prefixPower > 0 {
			u.size *= math.Pow10(power * int(u.prefixPower))
			return u, true
		}
		if binary := slices.Index([]string{"ki", "Mi", "Gi", "Ti", "Pi", "Ei", "Zi", "Yi"}, name[:length]); binary >= 0 && u.quantity == "information" {
			u.size *= math.Exp2(10 * float64(binary+1))
			return u, true
		}
	}
	return unit{}, false
}

func init() {
	optioned("CONVERT", "vcc", 3, func(o *options) Value {
		from, known := findUnit(o.text(1))
		to, alsoKnown := findUnit(o.text(2))
		e, x := o.e, o.e.numeric(o.args[0])
		if x.failed() || !o.require(known && alsoKnown && from.quantity == to.quantity, errNotAvailable) || from == to {
			return x
		}
		return e.sub(e.scale(from.size/to.size, e.add(x, Number(from.offset))), Number(to.offset))
	})
}
