package convex

const (
	// safeDepth, beside a constraint's size, is deep enough inside for x*.
	safeDepth = 0.1
	// leastDepth is the depth below which a set counts as having no interior, and clearDepth
	// the one above which it has one however its curves are scaled.
	leastDepth, clearDepth = 1e-9, 1e-6
	// cancelledSize, beside its change over the variables' sizes, is the least size of a curve.
	cancelledSize = 1e-3
	// largestSize is that of a curve which has all but overflowed.
	largestSize = 1e100

	// mostLevels is far more than Dinkelbach's method needs when the optimum is attained.
	mostLevels = 60
	// The gaps to which a level, the least denominator and the cone's program are solved.
	// Only the last is part of the final gap: a level that closes it has the optimum zero.
	levelGap, denominatorGap, coneGap = 1e-3, 0.1, 1e-9
)
