package device

import "github.com/hopcache/hopcache/sim"

// The methods in this file are for a host whose clock does not begin at 0.

// Backdate makes Booted return 0, which tells a behaviour that its device has never run before. The device
// then draws the random numbers that a simulated node would, so that the two runs can be compared.
func (d *Device) Backdate(simulated sim.NodeID) {
	d.booted, d.rand = 0, d.system.stream(simulated, 0)
}

// Began returns when the device's system was made.
func (d *Device) Began() sim.Time { return d.system.began }
