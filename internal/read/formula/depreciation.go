package formula

import "math"

// longestLife, in periods, bounds the loops of the methods that go period by period.
const longestLife = 1e5

func init() {
	financial("SLN", "vvv", 3, func(e *Evaluator, x []Value) Value { return e.div(e.sub(x[0], x[1]), x[2]) })
	financial("SYD", "vvcc", 4, func(e *Evaluator, x []Value) Value {
		left := e.add(e.sub(x[2], x[3]), one)
		return e.checkedRange(e.div(e.mul(e.sub(x[0], x[1]), e.scale(2, left)), e.mul(x[2], e.add(x[2], one))),
			e.above(x[3], 0), e.atLeast(left, 1), e.atLeast(x[1], 0))
	})
	numerical("DDB", 4, []float64{2}, func(x []float64) float64 {
		cost, salvage, life, period, rate := x[0], x[1], x[2], x[3], min(x[4]/x[2], 1)
		worth := cost * math.Pow(1-rate, max(period, 1)-1)
		return undefinedUnless(min(cost, salvage) >= 0 && rate > 0 && period > 0 && period <= life, max(0, min(worth*rate, worth-salvage)))
	})
	numerical("DB", 4, []float64{12}, func(x []float64) float64 {
		cost, salvage, life, period, months := x[0], x[1], x[2], math.Floor(x[3]), math.Trunc(x[4])
		rate := math.Round(1000*(1-math.Pow(salvage/cost, 1/life))) / 1000
		charge := cost * rate * months / 12
		if period > 1 {
			charge = (cost - charge) * math.Pow(1-rate, period-2) * rate
		}
		if period > life {
			charge *= (12 - months) / 12
		}
		if cost == 0 {
			charge = 0
		}
		return undefinedUnless(min(cost, salvage) >= 0 && life > 0 && x[3] > 0 && months >= 1 && months <= 12 && period <= life+min(12-months, 1), charge)
	})
	numerical("VDB", 5, []float64{2, 0}, func(x []float64) float64 {
		worth, salvage, life, from, to, factor, switches := x[0], x[1], x[2], x[3], x[4], x[5], x[6] == 0
		total := 0.0
		for period := 0.0; period < min(to, longestLife); period++ {
			charge := min(worth*factor/life, worth-salvage)
			if switches {
				charge = min(max(charge, (worth-salvage)/(life-period)), worth-salvage)
			}
			total, worth = total+charge*max(min(period+1, to)-max(period, from), 0), worth-charge
		}
		return undefinedUnless(min(x[0], from, factor) >= 0 && from <= to && to <= min(life, longestLife), total)
	})
}
