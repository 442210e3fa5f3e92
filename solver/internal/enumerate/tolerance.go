package enumerate

const (
	// leniency, beside a constraint's terms, is more than the check of a point allows, so that no plan is dropped which would pass it.
	leniency = 1e-6
	// droppedBits of a sum are left out of a fingerprint, as they depend on the order of its terms. About 15 digits remain.
	droppedBits = 4

	mostDecisions, mostChoices = 200, 100_000
	// mostStates of one stage, and mostStored in all, take about 200 MB.
	mostStates, mostStored = 1_500_000, 6_000_000
	// mostEntries limits the terms that are kept for all the fingerprints.
	mostEntries = 2_000_000
	// lookupWork is that of finding a fingerprint among the others.
	lookupWork = 40
)
