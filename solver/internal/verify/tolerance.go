package verify

const (
	// Feasibility is how far a constraint may pass its limit, beside the size of its
	// terms, and still hold. A point that uses this allowance must also show that it
	// gains next to nothing by it: see bounds.DoubtShare.
	Feasibility = 1e-9
	// An excess above plainExcess, which a reader of the report would notice, must also be
	// below constantShare of the constraint's own number.
	plainExcess   = 1e-6
	constantShare = 1e-4
	// PointNoise is the rounding in any entry of a computed point, beside its largest.
	PointNoise = 1e-14
	// noiseReach times that rounding must be enough to move a formula to its limit of zero.
	noiseReach = 1e3

	// sheetAgreement, beside its terms, is how far a recalculated cell may be from the model's value.
	sheetAgreement = 1e-9

	// savedPrecision is the precision to which Excel's Solver meets constraints by default.
	savedPrecision = 1e-6
	// bindingSlack, beside a constraint's size, is the most slack of one that binds.
	bindingSlack = 1e-7
)
