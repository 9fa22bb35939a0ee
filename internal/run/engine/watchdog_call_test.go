package engine

import "testing"

func TestCallThatComputesIsJudgedByProcessorTime(t *testing.T) {
	if _, known := ProcessorTime(); !known {
		t.Skip("this system does not tell processor time")
	}
	const computing, blocked = "goroutine 7 [runnable]:\nmain.f()", "goroutine 7 [chan receive]:\nmain.f()"
	starved, looping := watchCall(1), watchCall(1)
	looping.usedBefore -= Patience
	if !starved.excuse(computing, false) {
		t.Error("a call that the machine kept from the processor was given up")
	}
	if looping.excuse(computing, false) || starved.excuse(blocked, false) || starved.excuse(computing, true) {
		t.Error("a call that has had its time, is blocked or was cancelled got more")
	}
}
