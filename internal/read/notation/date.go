package notation

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"kaplan/internal/lazyregexp"
)

// Calendar turns Excel's serial numbers into days and back. The usual one counts from 1900,
// and has a 29 February in that year.
type Calendar struct{ From1904 bool }

// LastSerial is 31 December 9999 in the usual calendar.
const LastSerial = 2958465

// SecondsInDay is the unit of a serial's fraction.
const SecondsInDay = 24 * 60 * 60

const (
	unixSerial = 25569 // 1 January 1970
	phantomDay = 60    // 29 February 1900
	shift1904  = 1462
)

// Date is a day as Excel knows it, which may be 0 January or 29 February 1900.
type Date struct{ Year, Month, Day int }

// Serial counts on past the ends of months and years, as DATE does.
func (c Calendar) Serial(d Date) int {
	first := int(time.Date(d.Year, time.Month(d.Month), 1, 0, 0, 0, 0, time.UTC).Unix()/SecondsInDay) + unixSerial
	switch {
	case c.From1904:
		first -= shift1904
	case first <= phantomDay:
		first--
	}
	return first + d.Day - 1
}

// Date gives the day of a serial.
func (c Calendar) Date(serial int) Date {
	switch {
	case c.From1904:
		serial += shift1904
	case serial == 0:
		return Date{1900, 1, 0}
	case serial == phantomDay:
		return Date{1900, 2, 29}
	case serial < phantomDay:
		serial++
	}
	year, month, day := time.Unix(int64(serial-unixSerial)*SecondsInDay, 0).UTC().Date()
	return Date{year, int(month), day}
}

// Weekday counts from Sunday, as 0.
func (c Calendar) Weekday(serial int) int {
	if c.From1904 {
		serial += shift1904
	}
	return ((serial+6)%7 + 7) % 7
}

// DaysIn is the length of a month, which may lie outside 1 to 12.
func (c Calendar) DaysIn(year, month int) int {
	return c.Serial(Date{year, month + 1, 1}) - c.Serial(Date{year, month, 1})
}

// Reading says how far a text determines a number.
type Reading uint8

// The readings.
const (
	NoDate    Reading = iota
	OneDate           // it is the same wherever it is a date at all
	ManyDates         // it depends on regional settings, or on the present year
)

var (
	clock     = lazyregexp.New(`(?i)(?:^|[ T])(\d{1,4})(?::(\d{1,4})(?::(\d{1,4}(?:\.\d+)?))?\s*([ap]m?)?|\s+([ap]m?))$`)
	dateParts = lazyregexp.New(`^(\w+)[-/ .,]+(\w+)(?:[-/ .,]+(\w+))?$`)
)

// Parse reads a date, a time of day, or both.
func (c Calendar) Parse(text string) (float64, Reading) {
	text = strings.TrimRight(text, " ") // a space in front makes it text
	if !strings.ContainsAny(text, "0123456789") {
		return 0, NoDate
	}
	fraction := 0.0
	if m := clock().FindStringSubmatch(text); m != nil {
		var parts [3]float64
		for i := range parts {
			parts[i], _ = strconv.ParseFloat(m[i+1], 64) // an absent part is 0
		}
		if half := strings.ToLower(m[4] + m[5]); half != "" {
			if parts[0] > 12 {
				return 0, NoDate
			}
			parts[0] = math.Mod(parts[0], 12) + 12*float64(strings.Count(half, "p"))
		}
		fraction = ((parts[0]*60+parts[1])*60 + parts[2]) / SecondsInDay
		if text = strings.TrimSpace(strings.TrimSuffix(text, m[0])); text == "" {
			return fraction, OneDate
		}
	}
	m := dateParts().FindStringSubmatch(text)
	if m == nil {
		return 0, NoDate
	}
	serials, lacksYear := c.serialsOf(m[1], m[2], m[3])
	switch {
	case len(serials) == 0:
		return 0, NoDate
	case len(serials) > 1 || lacksYear:
		return 0, ManyDates
	}
	return float64(serials[0]) + fraction, OneDate
}

// serialsOf lists the days that three parts could mean. The last may be absent.
func (c Calendar) serialsOf(a, b, last string) (serials []int, lacksYear bool) {
	try := func(year, month, day string) {
		y, yearErr := strconv.Atoi(year)
		d, dayErr := strconv.Atoi(day)
		m := monthOf(month)
		if len(year) <= 2 { // Excel's rule for two digits
			y += 1900 + 100*(1-min(y/30, 1))
		}
		serial := c.Serial(Date{y, m, d})
		if yearErr == nil && dayErr == nil && m > 0 && y >= 1900 && y <= 9999 && d >= 1 && d <= c.DaysIn(y, m) && serial >= 0 && !slices.Contains(serials, serial) {
			serials = append(serials, serial)
		}
	}
	switch {
	case last == "" && len(b) == 4 && monthOf(b) == 0:
		try(b, a, "1")
	case last == "" && len(a) == 4 && monthOf(a) == 0:
		try(a, b, "1")
	case last == "":
		try("2000", a, b)
		try("2000", b, a)
		return serials, true
	case len(a) == 4 && monthOf(a) == 0:
		try(a, b, last)
	default:
		try(last, a, b)
		try(last, b, a)
	}
	return serials, false
}

// monthOf reads a number or an English name; 0 if it is neither.
func monthOf(text string) int {
	if n, err := strconv.Atoi(text); err == nil && n >= 1 && n <= 12 {
		return n
	}
	for month := time.January; month <= time.December; month++ {
		if len(text) >= 3 && strings.HasPrefix(strings.ToLower(month.String()), strings.ToLower(text)) {
			return int(month)
		}
	}
	return 0
}
