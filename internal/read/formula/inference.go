package formula

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"kaplan/internal/expr"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// numbers lists the constants in argument i.
func (o *options) numbers(i int) []float64 {
	numbers, bad := o.e.gather(o.args[i:i+1], numbersOnly)
	o.keep(bad)
	return o.e.constants(numbers)
}

// pairs lists the constants in the first two arguments, where both have one.
func (o *options) pairs() (a, b []float64) {
	first, second, bad := o.e.pairs(o.args[0], o.args[1])
	o.keep(bad)
	return o.e.constants(first), o.e.constants(second)
}

func init() {
	optioned("T.TEST TTEST", "aacc", 4, studentTest)
	optioned("F.TEST FTEST", "aa", 2, func(o *options) Value {
		a, b := o.numbers(0), o.numbers(1)
		if !o.require(min(len(a), len(b)) > 1 && min(stat.Variance(a, nil), stat.Variance(b, nil)) > 0, errDivision) {
			return Value{}
		}
		l, ratio := fisherLaw(float64(len(a)-1), float64(len(b)-1)), stat.Variance(a, nil)/stat.Variance(b, nil)
		return finite(2 * min(l.within(l.below)(ratio), l.within(l.above)(ratio)))
	})
	optioned("Z.TEST ZTEST", "acc", 2, func(o *options) Value {
		x := o.numbers(0)
		if !o.require(len(x) > 0, errNotAvailable) || !o.require(len(o.args) > 2 || stat.StdDev(x, nil) > 0, errDivision) {
			return Value{}
		}
		return finite(standardNormal.above((stat.Mean(x, nil) - o.number(1, 0)) / o.positive(2, stat.StdDev(x, nil)) * math.Sqrt(float64(len(x)))))
	})
	optioned("CHISQ.TEST CHITEST", "aa", 2, func(o *options) Value {
		observed, expected := o.pairs()
		rows, columns := o.args[0].Size()
		if !o.require(rows*columns > 1, errNotAvailable) || !o.require(len(expected) > 0 && !slices.Contains(expected, 0), errDivision) {
			return Value{}
		}
		l := chiSquaredLaw(float64(max(rows-1, 1) * max(columns-1, 1)))
		return finite(l.within(l.above)(stat.ChiSquare(observed, expected)))
	})
	optioned("PROB", "aacc", 3, func(o *options) Value {
		x, chances := o.pairs()
		all, inside := 0.0, 0.0
		for i, p := range chances {
			all += p
			if o.number(2, 0) <= x[i] && x[i] <= o.number(3, o.number(2, 0)) {
				inside += p
			}
		}
		const rounding = 1e-7
		o.require(math.Abs(all-1) < rounding, errNumber)
		return Number(inside)
	})
	optioned("FREQUENCY", "aa", 2, func(o *options) Value {
		data, bins := o.numbers(0), o.numbers(1)
		if len(bins) == 0 {
			bins = []float64{0}
		}
		slices.Sort(data)
		counts, counted := make([]float64, len(bins)+1), 0
		order := ascendingPlaces(len(bins), func(i, j int) int { return cmp.Compare(bins[i], bins[j]) })
		for _, i := range order {
			upTo := sort.Search(len(data), func(k int) bool { return data[k] > bins[i] })
			counts[i], counted = float64(upTo-counted), upTo
		}
		counts[len(bins)] = float64(len(data) - counted)
		return Vector(counts)
	})
	optioned("PERCENTRANK PERCENTRANK.INC", "acc", 2, func(o *options) Value { return o.percentRank(0) })
	optioned("PERCENTRANK.EXC", "acc", 2, func(o *options) Value { return o.percentRank(1) })
	reducing("MODE.MULT", func(e *Evaluator, numbers []Value) Value {
		counts, most := map[float64]int{}, 2
		for _, x := range e.constants(numbers) {
			counts[x]++
			most = max(most, counts[x])
		}
		var modes []float64
		for _, v := range numbers {
			if counts[v.number] == most {
				modes, counts[v.number] = append(modes, v.number), 0
			}
		}
		if modes == nil {
			return failure(errNotAvailable, "no number is repeated")
		}
		return Vector(modes)
	})
}

// ascendingPlaces gives the places of n things in order, with ties as they stand.
func ascendingPlaces(n int, compare func(i, j int) int) []int {
	places := make([]int, n)
	for i := range places {
		places[i] = i
	}
	slices.SortStableFunc(places, compare)
	return places
}

// percentRank leaves so many places free at each end.
func (o *options) percentRank(margin float64) Value {
	data, x, digits := o.numbers(0), o.number(1, 0), o.whole(2, 3)
	if !o.require(len(data) > 0 && digits >= 1, errNumber) || !o.require(slices.Min(data) <= x && x <= slices.Max(data), errNotAvailable) {
		return Value{}
	}
	if len(data) == 1 {
		return one
	}
	slices.Sort(data)
	below, found := slices.BinarySearch(data, x)
	place := float64(below)
	if !found {
		place -= (data[below] - x) / (data[below] - data[below-1])
	}
	return o.e.round((*Evaluator).floor, finite((place+margin)/(float64(len(data)-1)+2*margin)), digits)
}

func studentTest(o *options) Value {
	const paired, equalVariance, unequalVariance = 1, 2, 3
	tails, kind := o.whole(2, 0), o.whole(3, 0)
	o.require((tails == 1 || tails == 2) && kind >= paired && kind <= unequalVariance, errNumber)
	a, b := o.numbers(0), o.numbers(1)
	if kind == paired {
		a, b = o.pairs()
	}
	if !o.require(min(len(a), len(b)) > 1, errDivision) {
		return Value{}
	}
	m, n, u, v := float64(len(a)), float64(len(b)), stat.Variance(a, nil), stat.Variance(b, nil)
	variance, freedom := u/m+v/n, (u/m+v/n)*(u/m+v/n)/(u*u/(m*m*(m-1))+v*v/(n*n*(n-1)))
	switch kind {
	case paired:
		variance, freedom = (u+v-2*stat.Covariance(a, b, nil))/n, n-1
	case equalVariance:
		variance, freedom = ((m-1)*u+(n-1)*v)/(m+n-2)*(1/m+1/n), m+n-2
	}
	t := math.Abs(stat.Mean(a, nil)-stat.Mean(b, nil)) / math.Sqrt(variance)
	if !o.require(variance > 0 && usable(freedom) && expr.IsFinite(t+freedom), errDivision) {
		return Value{}
	}
	return finite(float64(tails) * distuv.StudentsT{Sigma: 1, Nu: freedom}.CDF(-t))
}
