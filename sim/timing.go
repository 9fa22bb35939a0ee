package sim

// Timing is how a broadcast goes under power save. Without power save, every broadcast goes at once.
type Timing uint8

const (
	// Announced is the usual way. The next window announces the broadcast, and all neighbours stay
	// awake for it.
	Announced Timing = iota
	// InWindow sends it inside the next window, when all are awake anyway. That suits a small message.
	// If the window is too crowded, it follows the window, and reaches only those who are still awake.
	InWindow
	// AtOnce waits only for a window to close, and reaches only the neighbours that are awake.
	AtOnce
)
