package radio

import "time"

// Airtime returns the seconds of all frames that have begun so far, of every kind and from every node.
func (m *Medium) Airtime() float64 { return m.airtime / float64(time.Second) }

func (m *Medium) addAirtime(frame time.Duration) { m.airtime += float64(frame) }
