package formula

import (
	"math"

	"kaplan/internal/read/notation"
)

// dayCount is one of the conventions by which Excel's basis counts days.
type dayCount struct {
	notation.Calendar
	basis int
}

// The bases.
const (
	american360 = iota
	actual
	actual360
	actual365
	european360
)

func (o *options) dayCount(i int) dayCount {
	o.require(o.number(i, 0) >= 0 && o.whole(i, 0) <= european360, errNumber)
	return dayCount{o.e.settings.Calendar, o.whole(i, 0)}
}

func (c dayCount) endsMonth(d date) bool { return d.Day == c.DaysIn(d.Year, d.Month) }

func (c dayCount) days(from, to int) float64 {
	a, b := c.Date(from), c.Date(to)
	first, last := min(a.Day, 30), b.Day
	switch {
	case c.basis != american360 && c.basis != european360:
		return float64(to - from)
	case c.basis == european360 || first == 30:
		last = min(last, 30)
	case a.Month == 2 && c.endsMonth(a):
		first = 30
		if b.Month == 2 && c.endsMonth(b) {
			last = 30
		}
	}
	return float64(360*(b.Year-a.Year) + 30*(b.Month-a.Month) + last - first)
}

// year is the number of days in a year, over the time between two days.
func (c dayCount) year(from, to int) float64 {
	if c.basis == actual365 {
		return daysInYear
	}
	if c.basis != actual {
		return 360
	}
	a, b := c.Date(from), c.Date(to)
	start := func(year int) int { return c.Serial(date{Year: year, Month: 1, Day: 1}) }
	if a.Year == b.Year || to > c.Serial(date{Year: a.Year + 1, Month: a.Month, Day: a.Day}) {
		return float64(start(b.Year+1)-start(a.Year)) / float64(b.Year-a.Year+1)
	}
	for _, year := range []int{a.Year, b.Year} {
		if leapDay := c.Serial(date{Year: year, Month: 2, Day: 29}); c.DaysIn(year, 2) == 29 && from <= leapDay && leapDay <= to {
			return daysInYear + 1
		}
	}
	return daysInYear
}

func (c dayCount) years(from, to int) float64 { return c.days(from, to) / c.year(from, to) }

// coupons is the schedule of a bond, around the day on which it is bought.
type coupons struct {
	dayCount
	settlement, previous, next int
	left, frequency            float64
}

// schedule finds the coupon dates on each side of a day, counting back or on from an anchor.
func (c dayCount) schedule(day, anchor int, frequency float64) coupons {
	s, from, months := coupons{dayCount: c, settlement: day, frequency: frequency}, c.Date(anchor), 12/int(frequency)
	if c.endsMonth(from) {
		from.Day = 31
	}
	periods := (anchor-day)/(31*months) - 1
	for monthsLater(c.Calendar, from, -periods*months) <= day {
		periods--
	}
	for monthsLater(c.Calendar, from, -periods*months) > day {
		periods++
	}
	s.previous, s.next, s.left = monthsLater(c.Calendar, from, -periods*months), monthsLater(c.Calendar, from, (1-periods)*months), float64(periods)
	return s
}

func (o *options) frequency(i int) float64 {
	if frequency := o.whole(i, 0); o.require(frequency == 1 || frequency == 2 || frequency == 4, errNumber) {
		return float64(frequency)
	}
	return 1
}

// coupons reads the settlement and the maturity, and the frequency and basis from argument i on.
func (o *options) coupons(i int) coupons {
	o.require(o.day(0) < o.day(1), errNumber)
	return o.dayCount(i+1).schedule(o.day(0), o.day(1), o.frequency(i))
}

func (s coupons) period() float64 {
	if s.basis == actual {
		return float64(s.next - s.previous)
	}
	return s.year(0, 0) / s.frequency
}

func (s coupons) accrued() float64 { return s.days(s.previous, s.settlement) }

// flows yields each payment of a bond of face value 100, with its time in periods.
func (s coupons) flows(rate, redemption float64, visit func(time, amount float64)) {
	for k := range int(s.left) {
		visit(float64(k)+1-s.accrued()/s.period(), 100*rate/s.frequency)
	}
	visit(s.left-s.accrued()/s.period(), redemption)
}

func (s coupons) price(rate, yield, redemption float64) float64 {
	worth := 0.0
	s.flows(rate, redemption, func(time, amount float64) {
		if s.left == 1 { // the last period earns simple interest
			worth += amount / (1 + time*yield/s.frequency)
		} else {
			worth += amount * math.Pow(1+yield/s.frequency, -time)
		}
	})
	return worth - 100*rate/s.frequency*s.accrued()/s.period()
}

func (s coupons) duration(rate, yield float64) float64 {
	worth, weighted := 0.0, 0.0
	s.flows(rate, 100, func(time, amount float64) {
		amount *= math.Pow(1+yield/s.frequency, -time)
		worth, weighted = worth+amount, weighted+time*amount
	})
	return weighted / worth / s.frequency
}

// dated adds a function of constants that reads them as options and gives a number.
func dated(names string, least, most int, body func(o *options) float64) {
	optioned(names, "cccccccc"[:most], least, func(o *options) Value { return finite(body(o)) })
}

// positive reads an argument that must be above zero.
func (o *options) positive(i int, fallback float64) float64 {
	o.require(o.number(i, fallback) > 0, errNumber)
	return o.number(i, fallback)
}

func (o *options) notNegative(i int) float64 {
	o.require(o.number(i, 0) >= 0, errNumber)
	return o.number(i, 0)
}

// term is the years from the first argument to the second, on the basis in the fifth.
func (o *options) term() float64 {
	o.require(o.day(0) < o.day(1), errNumber)
	return o.dayCount(4).years(o.day(0), o.day(1))
}

func init() {
	dated("YEARFRAC", 2, 3, func(o *options) float64 { return o.dayCount(2).years(min(o.day(0), o.day(1)), max(o.day(0), o.day(1))) })
	dated("DAYS360", 2, 3, func(o *options) float64 {
		c, from, to := dayCount{o.e.settings.Calendar, european360}, o.date(0), o.date(1)
		if o.flag(2, false) {
			return c.days(o.day(0), o.day(1))
		}
		if c.endsMonth(from) {
			from.Day = 30
		}
		if from.Day == 30 {
			to.Day = min(to.Day, 30)
		}
		return float64(360*(to.Year-from.Year) + 30*(to.Month-from.Month) + to.Day - from.Day)
	})
	for name, figure := range map[string]func(s coupons) float64{
		"COUPDAYBS": coupons.accrued, "COUPDAYS": coupons.period,
		"COUPNCD": func(s coupons) float64 { return float64(s.next) },
		"COUPPCD": func(s coupons) float64 { return float64(max(s.previous, 0)) },
		"COUPNUM": func(s coupons) float64 { return s.left },
		"COUPDAYSNC": func(s coupons) float64 {
			if s.basis == american360 {
				return s.period() - s.accrued()
			}
			return s.days(s.settlement, s.next)
		},
	} {
		dated(name, 3, 4, func(o *options) float64 { return figure(o.coupons(2)) })
	}
	dated("PRICE", 6, 7, func(o *options) float64 {
		return o.coupons(5).price(o.notNegative(2), o.notNegative(3), o.positive(4, 0))
	})
	dated("YIELD", 6, 7, func(o *options) float64 {
		s, rate, price, redemption := o.coupons(5), o.notNegative(2), o.positive(3, 0), o.positive(4, 0)
		return s.frequency * findRate(rate/s.frequency, func(yield float64) float64 { return s.price(rate, yield*s.frequency, redemption) - price })
	})
	dated("DURATION", 5, 6, func(o *options) float64 { return o.coupons(4).duration(o.notNegative(2), o.notNegative(3)) })
	dated("MDURATION", 5, 6, func(o *options) float64 {
		return o.coupons(4).duration(o.notNegative(2), o.notNegative(3)) / (1 + o.number(3, 0)/o.frequency(4))
	})
	dated("ACCRINT", 6, 8, accruedInterest)
	defineDiscounted()
}

// accruedInterest adds up the shares of the coupon periods that lie between issue and settlement.
func accruedInterest(o *options) float64 {
	issue, first, settlement, frequency := o.day(0), o.day(1), o.day(2), o.frequency(5)
	c, coupon := o.dayCount(6), o.positive(3, 0)*o.positive(4, 1000)/frequency
	if !o.require(issue < settlement, errNumber) {
		return 0
	}
	s := c.schedule(first-1, first, frequency)
	periods := c.days(max(issue, s.previous), settlement) / s.period()
	for fromIssue := o.flag(7, true); s.previous > issue; {
		s = c.schedule(s.previous-1, first, frequency)
		if s.previous < issue {
			periods += c.days(issue, s.next) / s.period()
		} else if fromIssue {
			periods++
		}
	}
	return coupon * periods
}

// defineDiscounted adds the securities that pay once, at maturity.
func defineDiscounted() {
	dated("ACCRINTM", 4, 5, func(o *options) float64 { return o.term() * o.positive(2, 0) * o.positive(3, 1000) })
	dated("DISC", 4, 5, func(o *options) float64 { return (1 - o.positive(2, 0)/o.positive(3, 0)) / o.term() })
	dated("INTRATE YIELDDISC", 4, 5, func(o *options) float64 { return (o.positive(3, 0)/o.positive(2, 0) - 1) / o.term() })
	dated("PRICEDISC", 4, 5, func(o *options) float64 { return o.positive(3, 0) * (1 - o.positive(2, 0)*o.term()) })
	dated("RECEIVED", 4, 5, func(o *options) float64 { return o.positive(2, 0) / (1 - o.positive(3, 0)*o.term()) })
	// Of a security issued on the day in argument 2: what it pays at maturity, and what has accrued.
	amounts := func(o *options) (paid, accrued, term float64) {
		c, rate := o.dayCount(5), o.notNegative(3)
		o.require(o.day(2) <= o.day(0) && o.day(0) < o.day(1), errNumber)
		year, life, age := c.year(o.day(2), o.day(0)), c.days(o.day(2), o.day(1)), c.days(o.day(2), o.day(0))
		return 100 * (1 + rate*life/year), 100 * rate * age / year, (life - age) / year
	}
	dated("PRICEMAT", 5, 6, func(o *options) float64 {
		paid, accrued, term := amounts(o)
		return paid/(1+term*o.notNegative(4)) - accrued
	})
	dated("YIELDMAT", 5, 6, func(o *options) float64 {
		paid, accrued, term := amounts(o)
		return (paid/(o.positive(4, 0)+accrued) - 1) / term
	})
	billDays := func(o *options) float64 {
		o.require(o.day(0) < o.day(1) && o.day(1) <= monthsLater(o.e.settings.Calendar, o.date(0), 12), errNumber)
		return float64(o.day(1) - o.day(0))
	}
	dated("TBILLPRICE", 3, 3, func(o *options) float64 { return 100 * (1 - o.positive(2, 0)*billDays(o)/360) })
	dated("TBILLYIELD", 3, 3, func(o *options) float64 { return (100/o.positive(2, 0) - 1) * 360 / billDays(o) })
	dated("TBILLEQ", 3, 3, func(o *options) float64 {
		const halfYear = 182
		days := billDays(o)
		growth, years := 1/(1-o.positive(2, 0)*days/360), days/daysInYear
		if days <= halfYear {
			return (growth - 1) / years
		}
		return (math.Sqrt(years*years-(2*years-1)*(1-growth)) - years) / (years - 0.5) // it compounds once
	})
}
