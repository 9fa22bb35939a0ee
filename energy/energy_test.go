package energy_test

import (
	"math"
	"testing"

	"github.com/hopcache/hopcache/energy"
)

func TestEquationOne(t *testing.T) {
	model := energy.Model{Electronics: 50e-9, Amplifier: 100e-12}
	// 4000 bits: 0.2 mJ for the electronics, and 4 mJ for the amplifier at 100 m.
	if send, receive := model.Send(500, 100), model.Receive(500); math.Abs(send-4.2e-3) > 1e-15 || math.Abs(receive-0.2e-3) > 1e-15 {
		t.Errorf("sending costs %g J and receiving %g J", send, receive)
	}
}

func TestBatteryGivesNoMoreThanItHolds(t *testing.T) {
	battery := energy.NewBattery(10)
	if !battery.Drain(4) || battery.Residual() != 6 {
		t.Errorf("%v J left, want 6", battery.Residual())
	}
	if battery.Drain(100) || battery.Residual() != 0 || battery.Spent() != 10 {
		t.Errorf("%v J left and %v spent, want 0 and 10", battery.Residual(), battery.Spent())
	}
}

func TestMainsCountsButNeverRunsOut(t *testing.T) {
	if mains := energy.Mains(); !mains.Drain(1e30) || mains.Spent() != 1e30 {
		t.Errorf("empty: %v, spent: %v", mains.Empty(), mains.Spent())
	}
}
