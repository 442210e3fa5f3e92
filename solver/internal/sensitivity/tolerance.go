package sensitivity

const (
	// Resting is the relative distance within which a value is at its limit.
	Resting = 1e-9
	// cancelled is the share of its terms below which a sum is rounding.
	cancelled = 1e-10
	// noisyPrice is the share of the largest entry below which an entry of a solve is rounding.
	noisyPrice = 1e-12
	// freeMove is the least weighted length, within a unit box, of a direction that is one.
	freeMove = 1e-6
)
