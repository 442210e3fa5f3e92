package formula

import (
	"math"
	"slices"
	"strings"
	"time"

	"kaplan/internal/read/notation"
)

type date = notation.Date

const week = 7

func whole(n int) Value { return Number(float64(n)) }

// moment reads argument i as a serial with its fraction.
func (o *options) moment(i int) float64 {
	serial := o.number(i, 0)
	if !o.require(serial >= 0 && serial < notation.LastSerial+1, errNumber) {
		return 0
	}
	return serial
}

// day reads argument i as a whole serial.
func (o *options) day(i int) int { return int(o.moment(i)) }

func (o *options) date(i int) date { return o.e.settings.Date(o.day(i)) }

func (o *options) seconds(i int) int { return int(math.Round(o.moment(i) * notation.SecondsInDay)) }

func (o *options) serial(serial int) Value {
	o.require(serial >= 0 && serial <= notation.LastSerial, errNumber)
	return whole(serial)
}

// monthsLater keeps the day of the month, or takes the last if there is none such.
func monthsLater(c notation.Calendar, d date, months int) int {
	return c.Serial(date{Year: d.Year, Month: d.Month + months, Day: min(d.Day, c.DaysIn(d.Year, d.Month+months))})
}

func init() {
	optioned("YEAR", "c", 1, func(o *options) Value { return whole(o.date(0).Year) })
	optioned("MONTH", "c", 1, func(o *options) Value { return whole(o.date(0).Month) })
	optioned("DAY", "c", 1, func(o *options) Value { return whole(o.date(0).Day) })
	optioned("HOUR", "c", 1, func(o *options) Value { return whole(o.seconds(0) / 3600 % 24) })
	optioned("MINUTE", "c", 1, func(o *options) Value { return whole(o.seconds(0) / 60 % 60) })
	optioned("SECOND", "c", 1, func(o *options) Value { return whole(o.seconds(0) % 60) })
	optioned("DAYS", "cc", 2, func(o *options) Value { return whole(o.day(0) - o.day(1)) })
	optioned("DATE", "ccc", 3, func(o *options) Value {
		d := date{Year: o.whole(0, 0), Month: int(math.Floor(o.number(1, 0))), Day: int(math.Floor(o.number(2, 0)))}
		if d.Year < 1900 {
			d.Year += 1900
		}
		o.require(o.number(0, 0) >= 0 && d.Year+(d.Month-1)/12 <= 9999 && math.Abs(o.number(1, 0))+math.Abs(o.number(2, 0)) < math.MaxInt32, errNumber)
		return o.serial(o.e.settings.Serial(d))
	})
	optioned("TIME", "ccc", 3, func(o *options) Value {
		seconds := (o.whole(0, 0)*60+o.whole(1, 0))*60 + o.whole(2, 0)
		o.require(seconds >= 0 && max(o.whole(0, 0), o.whole(1, 0), o.whole(2, 0)) <= math.MaxInt16, errNumber)
		return Number(float64(seconds%notation.SecondsInDay) / notation.SecondsInDay)
	})
	optioned("EDATE", "cc", 2, func(o *options) Value { return o.serial(monthsLater(o.e.settings.Calendar, o.date(0), o.whole(1, 0))) })
	optioned("EOMONTH", "cc", 2, func(o *options) Value {
		d := o.date(0)
		d.Day = 31
		return o.serial(monthsLater(o.e.settings.Calendar, d, o.whole(1, 0)))
	})
	optioned("DATEVALUE", "c", 1, func(o *options) Value { return Number(math.Floor(o.writtenMoment())) })
	optioned("TIMEVALUE", "c", 1, func(o *options) Value { return Number(math.Mod(o.writtenMoment(), 1)) })
	optioned("DATEDIF", "ccc", 3, dateDifference)
	defineWeeks()
	defineVolatile()
}

func (o *options) writtenMoment() float64 {
	if _, isNumber := parseNumber(o.text(0)); !o.require(o.args[0].kind == KindText && !isNumber, errValue) {
		return 0
	}
	return o.number(0, 0)
}

func dateDifference(o *options) Value {
	c, from, to := o.e.settings.Calendar, o.date(0), o.date(1)
	months := 12*(to.Year-from.Year) + to.Month - from.Month
	if to.Day < from.Day {
		months--
	}
	since := func(months int) int {
		return o.day(1) - c.Serial(date{Year: from.Year, Month: from.Month + months, Day: from.Day})
	}
	count, known := map[string]int{"Y": months / 12, "M": months, "D": since(0), "YM": months % 12, "MD": since(months), "YD": since(months / 12 * 12)}[strings.ToUpper(o.text(2))]
	o.require(known && o.day(0) <= o.day(1), errNumber)
	return whole(count)
}

// weekStart gives the first day of the week in one of Excel's numberings, from Sunday as 0.
func (o *options) weekStart(numbering int) int {
	if numbering == 1 || numbering == 2 {
		return numbering - 1
	}
	o.require(numbering >= 11 && numbering <= 17, errNumber)
	return (numbering%10 + week) % week
}

func defineWeeks() {
	optioned("WEEKDAY", "cc", 1, func(o *options) Value {
		weekday := o.e.settings.Weekday(o.day(0))
		if o.whole(1, 1) == 3 {
			return whole((weekday + week - 1) % week)
		}
		return whole((weekday-o.weekStart(o.whole(1, 1))+week)%week + 1)
	})
	isoWeek := func(o *options) Value {
		c := o.e.settings
		thursday := o.day(0) - (c.Weekday(o.day(0))+week-1)%week + 3
		if thursday < 1 && !c.From1904 {
			return whole(52)
		}
		return whole((thursday-c.Serial(date{Year: c.Date(thursday).Year, Month: 1, Day: 1}))/week + 1)
	}
	optioned("ISOWEEKNUM", "c", 1, isoWeek)
	optioned("WEEKNUM", "cc", 1, func(o *options) Value {
		if o.whole(1, 1) == 21 {
			return isoWeek(o)
		}
		first := o.e.settings.Serial(date{Year: o.date(0).Year, Month: 1, Day: 1})
		return whole((o.day(0) - first + (o.e.settings.Weekday(first)-o.weekStart(o.whole(1, 1))+week)%week + week) / week)
	})
	optioned("NETWORKDAYS", "cca", 2, func(o *options) Value { return o.countWorkdays(o.workdays(one, 2)) })
	optioned("NETWORKDAYS.INTL", "ccca", 2, func(o *options) Value { return o.countWorkdays(o.workdays(optional(o.args, 2, one), 3)) })
	optioned("WORKDAY", "cca", 2, func(o *options) Value { return o.addWorkdays(o.workdays(one, 2)) })
	optioned("WORKDAY.INTL", "ccca", 2, func(o *options) Value { return o.addWorkdays(o.workdays(optional(o.args, 2, one), 3)) })
}

// workdays gives the test of a working day, from a weekend and the holidays in argument i.
func (o *options) workdays(weekend Value, i int) func(serial int) bool {
	var off [week]bool
	switch code := int(weekend.number); {
	case weekend.kind == KindText:
		for k := 0; o.require(len(weekend.text) == week && strings.Trim(weekend.text, "01") == "", errValue) && k < week; k++ {
			off[(k+1)%week] = weekend.text[k] == '1'
		}
	case code >= 1 && code <= 7:
		off[(code+5)%week], off[(code+6)%week] = true, true
	case o.require(code >= 11 && code <= 17, errNumber):
		off[code-11] = true
	}
	var holidays []int
	o.e.each(o.args[min(i, len(o.args)):], func(v Value, _ int, _ bool) {
		if !v.isEmpty() {
			holidays = append(holidays, int(o.keep(o.e.numeric(v)).number))
		}
	})
	slices.Sort(holidays)
	return func(serial int) bool {
		_, isHoliday := slices.BinarySearch(holidays, serial)
		return !isHoliday && !off[o.e.settings.Weekday(serial)]
	}
}

func (o *options) countWorkdays(works func(int) bool) Value {
	from, to, count := o.day(0), o.day(1), 0
	for day := min(from, to); day <= max(from, to); day++ {
		if works(day) {
			count++
		}
	}
	if to < from {
		return whole(-count)
	}
	return whole(count)
}

func (o *options) addWorkdays(works func(int) bool) Value {
	day, left := o.day(0), int(math.Floor(max(min(o.number(1, 0), math.MaxInt32), math.MinInt32)))
	for step := max(min(left, 1), -1); left != 0 && day >= 0 && day <= notation.LastSerial; {
		day += step
		if works(day) {
			left -= step
		}
	}
	return o.serial(day)
}

// defineVolatile adds the functions that are computed only where no saved value can stand for them.
func defineVolatile() {
	now := func(e *Evaluator) (day int, fraction float64) {
		t := time.Now()
		return e.settings.Serial(date{Year: t.Year(), Month: int(t.Month()), Day: t.Day()}), float64(t.Hour()) / 24
	}
	eager("TODAY", "", 0, func(e *Evaluator, _ []Value) Value {
		day, _ := now(e)
		return whole(day)
	})
	// To the hour, so that the model and the sheet's recalculation see the same time.
	eager("NOW", "", 0, func(e *Evaluator, _ []Value) Value {
		day, fraction := now(e)
		return Number(float64(day) + fraction)
	})
	eager("RAND RANDBETWEEN RANDARRAY", "rrrrr", 0, func(e *Evaluator, _ []Value) Value {
		return e.refuse("%s is drawn anew at each calculation; put it in a cell of its own, whose saved value is then used", e.functionName())
	})
}
