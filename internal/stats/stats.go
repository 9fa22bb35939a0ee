// Package stats estimates means from samples.
package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Confidence is the level of every interval.
const Confidence = 0.95

// Mean returns the mean of values and the half-width of its Student's t interval. Each is NaN if
// there are too few values for it.
func Mean(values []float64) (mean, margin float64) {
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
	return mean, critical(n-1) * math.Sqrt(squares/(n-1)/n)
}

// critical is rounded, because gonum's last bits differ between processors.
func critical(freedom float64) float64 {
	const scale = 1e8
	t := distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile((1 + Confidence) / 2)
	return math.Round(t*scale) / scale
}
