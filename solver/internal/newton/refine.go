package newton

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"kaplan/internal/linalg/dense"
)

// Generalised conjugate residuals: Eisenstat, Elman and Schultz 1983.

// krylov is the memory of the generalised conjugate residual method: corrections, and
// their weighted images under the matrix, which are orthonormal.
type krylov struct {
	corrections, images [][]float64
	residual            []float64
}

// solve replaces b by the solution of the unshifted equations. The factorisation is
// of shifted ones, so it is used as a preconditioner, until the residual is this small a
// part of b or stops shrinking.
func (s *system) solve(b []float64, accuracy float64) {
	if s.isRough {
		accuracy = min(accuracy*roughAllowance, roughestAccuracy)
	}
	if accuracy >= 1 {
		s.factors.solve(b)
		return
	}
	k := &s.krylov
	k.residual = append(k.residual[:0], b...)
	floats.Mul(k.residual, s.weight)
	whole := length(k.residual)
	clear(b)
	left, slow := whole, 0
	for round := 0; round < refinements && left > accuracy*whole && slow < 3; round++ {
		correction, image := k.pair(round, len(b))
		floats.DivTo(correction, k.residual, s.weight)
		s.factors.solve(correction)
		s.multiply(image, correction)
		floats.Mul(image, s.weight)
		for earlier := range round {
			overlap := dense.Dot(k.images[earlier], image)
			dense.Axpy(-overlap, k.images[earlier], image)
			dense.Axpy(-overlap, k.corrections[earlier], correction)
		}
		scale := 1 / length(image)
		if !(scale > 0) || math.IsInf(scale, 0) {
			break
		}
		floats.Scale(scale, image)
		floats.Scale(scale, correction)
		step := dense.Dot(image, k.residual)
		dense.Axpy(step, correction, b)
		dense.Axpy(-step, image, k.residual)
		before := left
		if left = length(k.residual); left > 0.7*before {
			slow++
		}
	}
}

func (k *krylov) pair(round, size int) (correction, image []float64) {
	if round == len(k.images) {
		k.corrections, k.images = append(k.corrections, make([]float64, size)), append(k.images, make([]float64, size))
	}
	return k.corrections[round], k.images[round]
}

func length(v []float64) float64 { return math.Sqrt(dense.Dot(v, v)) }
