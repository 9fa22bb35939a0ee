package device

// Backdate makes Booted return 0, which tells a behaviour that its device has never run before. It
// is for a host whose clock does not begin at 0.
func (d *Device) Backdate() { d.booted = 0 }
