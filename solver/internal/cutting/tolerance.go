package cutting

const (
	// boundaryWidth is the length, beside the segment's, to which the boundary is bracketed.
	boundaryWidth = 1e-13
	// SteepestCut keeps a cut's coefficients, over the variables' sizes, within what an LP can resolve.
	SteepestCut = 1e12

	// The working box starts this many sizes wide, grows by boxGrowth, and is given up at widestBox.
	firstBox  = 100
	boxGrowth = 100
	widestBox = 1e16
	// nearlySolved is the share of the way from the box's centre to the vertex that may be
	// left when the box is widened.
	nearlySolved = 0.01
)
