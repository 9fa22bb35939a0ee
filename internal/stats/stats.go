// Package stats estimates means from samples.
package stats

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Confidence is the level of every interval.
const Confidence = 0.95

// Mean returns the mean of values and the half-width of its Student's t interval. Each is NaN if
// there are too few values for it.
func Mean(values []float64) (mean, margin float64) { return MeanAtRisk(values, 1-Confidence) }

// MeanAtRisk is Mean for an interval that misses the true mean with the given chance.
func MeanAtRisk(values []float64, risk float64) (mean, margin float64) {
	n := float64(len(values))
	for _, v := range values {
		mean += v
	}
	if mean /= n; len(values) < 2 {
		return mean, math.NaN()
	}
	squares := 0.0
	for _, v := range values {
		squares += float64((v - mean) * (v - mean))
	}
	return mean, critical(n-1, risk) * math.Sqrt(squares/(n-1)/n)
}

// critical is the value that Student's t exceeds in size with the given chance. It is rounded,
// because gonum's last bits differ between processors.
func critical(freedom, chance float64) float64 {
	const scale = 1e8
	// Package distuv has it too, but brings matrices and LAPACK into every process.
	x := mathext.InvRegIncBeta(freedom/2, 0.5, chance)
	t := math.Sqrt(freedom * (1 - x) / x)
	return math.Round(t*scale) / scale
}
