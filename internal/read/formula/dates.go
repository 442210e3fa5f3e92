package formula

import (
	"math"
	"time"
)

const (
	secondsInDay = 24 * 60 * 60
	lastSerial   = 2958465 // 31 December 9999
	// Excel counts a 29 February 1900, so its earlier days are not the calendar's.
	firstTrueSerial = 61
)

func (e *Evaluator) epoch() time.Time {
	if e.date1904 {
		return time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
}

// date reads argument i as a day and a time.
func (o *options) date(i int) time.Time {
	serial, epoch := o.number(i, 0), o.e.epoch()
	if !o.require(serial >= 0 && serial < lastSerial+1, errNumber) {
		return epoch
	}
	return time.Unix(epoch.Unix()+int64(math.Round(serial*secondsInDay)), 0).UTC()
}

// calendarDate is date for functions that need the true day of the month.
func (o *options) calendarDate(i int) time.Time {
	day := o.date(i)
	if o.number(i, 0) < firstTrueSerial && o.e.epoch().Year() < 1900 && !o.failed() {
		o.e.refuse("%s is given a date before March 1900", o.e.functionName())
	}
	return day
}

func (o *options) serial(year, month, day int) Value {
	days := (time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Unix() - o.e.epoch().Unix()) / secondsInDay
	if o.require(days >= 0 && days <= lastSerial, errNumber) && days < firstTrueSerial && o.e.epoch().Year() < 1900 {
		return o.e.refuse("%s gives a date before March 1900", o.e.functionName())
	}
	return Number(float64(days))
}

func whole(n int) Value { return Number(float64(n)) }

func init() {
	optioned("YEAR", "c", 1, func(o *options) Value { return whole(o.calendarDate(0).Year()) })
	optioned("MONTH", "c", 1, func(o *options) Value { return whole(int(o.calendarDate(0).Month())) })
	optioned("DAY", "c", 1, func(o *options) Value { return whole(o.calendarDate(0).Day()) })
	optioned("HOUR", "c", 1, func(o *options) Value { return whole(o.date(0).Hour()) })
	optioned("MINUTE", "c", 1, func(o *options) Value { return whole(o.date(0).Minute()) })
	optioned("SECOND", "c", 1, func(o *options) Value { return whole(o.date(0).Second()) })
	optioned("DAYS", "cc", 2, func(o *options) Value { return whole(o.whole(0, 0) - o.whole(1, 0)) })
	optioned("YEARFRAC", "ccc", 2, yearFraction)
	optioned("WEEKDAY", "cc", 1, weekday)
	optioned("DATE", "ccc", 3, func(o *options) Value {
		year := o.whole(0, 0)
		if year < 1900 {
			year += 1900
		}
		return o.serial(year, o.whole(1, 0), o.whole(2, 0))
	})
	optioned("TIME", "ccc", 3, func(o *options) Value {
		seconds := (o.whole(0, 0)*60+o.whole(1, 0))*60 + o.whole(2, 0)
		o.require(seconds >= 0, errNumber)
		return Number(float64(seconds%secondsInDay) / secondsInDay)
	})
	optioned("EOMONTH", "cc", 2, endOfMonth)
	optioned("EDATE", "cc", 2, func(o *options) Value {
		year, month, day := o.calendarDate(0).Date()
		return o.e.extreme(-1, o.serial(year, int(month)+o.whole(1, 0), day), endOfMonth(o))
	})
}

func endOfMonth(o *options) Value {
	year, month, _ := o.calendarDate(0).Date()
	return o.serial(year, int(month)+o.whole(1, 0)+1, 0)
}

// yearFraction counts days by the actual/360, actual/365 and both 30/360 conventions.
func yearFraction(o *options) Value {
	from, to := o.calendarDate(0).Truncate(24*time.Hour), o.calendarDate(1).Truncate(24*time.Hour)
	if to.Before(from) {
		from, to = to, from
	}
	days, first, last := float64((to.Unix()-from.Unix())/secondsInDay), min(from.Day(), 30), to.Day()
	endsFebruary := func(day time.Time) bool { return day.Month() == time.February && day.AddDate(0, 0, 1).Day() == 1 }
	switch basis := o.whole(2, 0); {
	case basis == 2:
		return Number(days / 360)
	case basis == 3:
		return Number(days / daysInYear)
	case basis != 0 && basis != 4:
		return o.e.refuse("YEARFRAC is supported with the bases 0, 2, 3 and 4")
	case basis == 4 || first == 30:
		last = min(last, 30)
	case endsFebruary(from):
		if first = 30; endsFebruary(to) {
			last = 30
		}
	}
	months := 12*(to.Year()-from.Year()) + int(to.Month()-from.Month())
	return Number(float64(30*months+last-first) / 360)
}

func weekday(o *options) Value {
	const week = 7
	sinceSunday := int(o.date(0).Weekday())
	since := func(first int) int { return (sinceSunday - first + week) % week }
	switch numbering := o.whole(1, 1); {
	case numbering == 1 || numbering == 2:
		return whole(since(numbering-1) + 1)
	case numbering == 3:
		return whole(since(1))
	case o.require(numbering >= 11 && numbering <= 17, errNumber):
		return whole(since(numbering-10) + 1)
	}
	return Value{}
}
