package formula

import (
	"math"

	"kaplan/internal/expr"
)

// Excel's Bessel functions are good to about eight digits. A sheet means those values, so these
// are the approximations that give them: Hart's Computer Approximations (1968) for J and Y, and
// Abramowitz and Stegun 9.8 for I and K, with the recurrences in the order.

// mostOrder bounds the order of a Bessel function, whose cost grows with it.
const mostOrder = 1e4

func init() {
	for name, bessel := range map[string]func(n int, x float64) float64{"BESSELJ": besselJ, "BESSELY": besselY, "BESSELI": besselI, "BESSELK": besselK} {
		optioned(name, "vc", 2, func(o *options) Value {
			x := o.e.numeric(o.args[0])
			if x.failed() || !o.require(o.notNegative(1) <= mostOrder, errNumber) {
				return x
			}
			n := o.whole(1, 0)
			return o.e.shaped(x, func(x float64) float64 { return bessel(n, x) }, besselProfile(name, n))
		})
	}
}

// besselProfile is the shape of I or K, which the approximations have to their eight digits.
func besselProfile(name string, n int) *expr.Profile {
	even, inf := n%2 == 0, math.Inf(1)
	switch below := max(n-1, 1-n); name {
	case "BESSELI":
		return &expr.Profile{Domain: allNumbers, Ends: [2]float64{inf * float64(1-2*(n%2)), inf},
			Slope:  func(x float64) float64 { return (besselI(below, x) + besselI(n+1, x)) / 2 },
			Pieces: []expr.Piece{{End: 0, Rising: !even, Convex: even}, {End: inf, Rising: true, Convex: true}}}
	case "BESSELK":
		return &expr.Profile{Domain: positiveNumbers, Ends: [2]float64{inf, 0},
			Slope:  func(x float64) float64 { return -(besselK(below, x) + besselK(n+1, x)) / 2 },
			Pieces: []expr.Piece{{End: inf, Convex: true}}}
	}
	return nil
}

// horner takes the coefficients from the constant upwards.
func horner(x float64, coefficients ...float64) (total float64) {
	for i := len(coefficients) - 1; i >= 0; i-- {
		total = total*x + coefficients[i]
	}
	return total
}

// raiseOrder goes from orders 0 and 1 to order n; sign is that of the older term in the recurrence.
func raiseOrder(n int, x, sign float64, low [2]float64) float64 {
	for k := 1; k < n; k++ {
		low = [2]float64{low[1], 2*float64(k)/x*low[1] + sign*low[0]}
	}
	return low[min(n, 1)]
}

// waves gives J and Y of orders 0 and 1, for a positive x.
func waves(x float64) (j, y [2]float64) {
	const twoOverPi = 0.636619772
	if s := x * x; x < 8 {
		j[0] = horner(s, 57568490574, -13362590354, 651619640.7, -11214424.18, 77392.33017, -184.9052456) /
			horner(s, 57568490411, 1029532985, 9494680.718, 59272.64853, 267.8532712, 1)
		j[1] = x * horner(s, 72362614232, -7895059235, 242396853.1, -2972611.439, 15704.4826, -30.16036606) /
			horner(s, 144725228442, 2300535178, 18583304.74, 99447.43394, 376.9991397, 1)
		y[0] = twoOverPi*j[0]*math.Log(x) + horner(s, -2957821389, 7062834065, -512359803.6, 10879881.29, -86327.92757, 228.4622733)/
			horner(s, 40076544269, 745249964.8, 7189466.438, 47447.2647, 226.1030244, 1)
		y[1] = twoOverPi*(j[1]*math.Log(x)-1/x) + x*horner(s, -4.900604943e12, 1.27527439e12, -5.153438139e10, 7.349264551e8, -4.237922726e6, 8511.937935)/
			horner(s, 2.49958057e13, 4.244419664e11, 3.733650367e9, 2.245904002e7, 102042.605, 354.9632885, 1)
		return j, y
	}
	z := 8 / x
	p := [2]float64{horner(z*z, 1, -1.098628627e-3, 2.734510407e-5, -2.073370639e-6, 2.093887211e-7),
		horner(z*z, 1, 1.83105e-3, -3.516396496e-5, 2.457520174e-6, -2.40337019e-7)}
	q := [2]float64{horner(z*z, -1.562499995e-2, 1.430488765e-4, -6.911147651e-6, 7.621095161e-7, -9.34935152e-8),
		horner(z*z, 4.687499995e-2, -2.002690873e-4, 8.449199096e-6, -8.8228987e-7, 1.05787412e-7)}
	for n, phase := range [2]float64{0.785398164, 2.356194491} {
		sin, cos := math.Sincos(x - phase)
		size := math.Sqrt(twoOverPi / x)
		j[n], y[n] = size*(cos*p[n]-z*sin*q[n]), size*(sin*p[n]+z*cos*q[n])
	}
	return j, y
}

func besselJ(n int, x float64) float64 {
	if n > 1 && math.Abs(x) <= float64(n) {
		return math.Jn(n, x) // where the recurrence is unstable, Excel's is as good as exact
	}
	j, _ := waves(math.Abs(x))
	return math.Pow(math.Copysign(1, x), float64(n)) * raiseOrder(n, math.Abs(x), -1, j)
}

func besselY(n int, x float64) float64 {
	_, y := waves(x)
	return undefinedUnless(x > 0, raiseOrder(n, x, -1, y))
}

func besselI(n int, x float64) float64 {
	t := math.Abs(x) / 3.75
	growth := math.Exp(math.Abs(x)) / math.Sqrt(math.Abs(x))
	switch {
	case n > 1:
		return besselI(0, x) * besselSeries(n, x) / besselSeries(0, x)
	case t < 1 && n == 0:
		return horner(t*t, 1, 3.5156229, 3.0899424, 1.2067492, 0.2659732, 0.0360768, 0.0045813)
	case t < 1:
		return x * horner(t*t, 0.5, 0.87890594, 0.51498869, 0.15084934, 0.02658733, 0.00301532, 0.00032411)
	case n == 0:
		return growth * horner(1/t, 0.39894228, 0.01328592, 0.00225319, -0.00157565, 0.00916281, -0.02057706, 0.02635537, -0.01647633, 0.00392377)
	}
	return math.Copysign(growth, x) * horner(1/t, 0.39894228, -0.03988024, -0.00362018, 0.00163801, -0.01031555, 0.02282967, -0.02895312, 0.01787654, -0.00420059)
}

// besselSeries is the power series of I, whose terms all have one sign (9.6.10).
func besselSeries(n int, x float64) (total float64) {
	term := 1.0
	for k := range n {
		term *= x / 2 / float64(k+1)
	}
	for k := 1.0; total+term != total && expr.IsFinite(total); k++ {
		total += term
		term *= x * x / 4 / (k * (k + float64(n)))
	}
	return total
}

func besselK(n int, x float64) float64 {
	decay := math.Exp(-x) / math.Sqrt(x)
	k := [2]float64{decay * horner(2/x, 1.25331414, -0.07832358, 0.02189568, -0.01062446, 0.00587872, -0.0025154, 0.00053208),
		decay * horner(2/x, 1.25331414, 0.23498619, -0.0365562, 0.01504268, -0.00780353, 0.00325614, -0.00068245)}
	if s := x * x / 4; x <= 2 {
		k[0] = horner(s, -0.57721566, 0.4227842, 0.23069756, 0.0348859, 0.00262698, 0.0001075, 0.0000074) - math.Log(x/2)*besselI(0, x)
		k[1] = horner(s, 1, 0.15443144, -0.67278579, -0.18156897, -0.01919402, -0.00110404, -0.00004686)/x + math.Log(x/2)*besselI(1, x)
	}
	return undefinedUnless(x > 0, raiseOrder(n, x, 1, k))
}
