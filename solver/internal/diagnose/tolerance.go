package diagnose

const (
	// raySlack, beside its terms, is the rounding allowed in a row's slope along a ray.
	raySlack = 1e-12
	// rayGrid, beside the largest, is the step to which the entries of a ray are rounded.
	rayGrid = 1e-4
	// farAlong is the value of a path's parameter at which the written formulas are tried.
	farAlong = 1e6
	// clearFall, beside the objective, is the least gain that shows a path to go downhill.
	clearFall = 1e-6
	// mostAxes is the most variables, or denominators, that are each tried alone.
	mostAxes = 20

	// A point has run away if its objective is absurd times the typical one, or if a variable is
	// farOut times its size and the last factor of farAlong gained stillGaining of the objective.
	absurd, farOut, stillGaining = 1e20, 1e12, 1e-3
)

var (
	// negligibleEntries, beside the largest, are dropped from a direction in turn.
	negligibleEntries = []float64{0, 1e-9, 1e-5, 1e-2}
	// rayLeeways are the shares by which its entries may move in turn, to follow the rows.
	rayLeeways = []float64{0, 1e-3, 1}
)
