package device

import "github.com/hopcache/hopcache/sim"

// The methods in this file are for a host whose clock does not begin at 0.

// Backdate makes Booted return 0, which tells a behaviour that its device has never run before.
func (d *Device) Backdate() { d.booted = 0 }

// Began returns when the device's system was made.
func (d *Device) Began() sim.Time { return d.system.began }
