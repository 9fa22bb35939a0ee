// Package silence says how long each side of a sweep lets the other be silent, unless the user does.
package silence

import "time"

const (
	// OfWorker ends with the worker's runs going to others.
	OfWorker = 15 * time.Second
	// OfSweep ends with the worker giving up.
	OfSweep = time.Minute
)
