package engine

import (
	"math"
	"os"
	"strconv"
	"strings"
	"syscall"
)

// availableMemory returns the most bytes that this process could ever have, swap included.
func availableMemory() float64 {
	var machine syscall.Sysinfo_t
	if syscall.Sysinfo(&machine) != nil {
		return math.Inf(1)
	}
	memory, swap := float64(machine.Totalram)*float64(machine.Unit), float64(machine.Totalswap)*float64(machine.Unit)
	text, _ := os.ReadFile("/sys/fs/cgroup/memory.max") // outside a container it is absent, or no number
	if container, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
		memory = min(memory, container)
	}
	addresses := syscall.Rlimit{Cur: math.MaxUint64}
	_ = syscall.Getrlimit(syscall.RLIMIT_AS, &addresses) // after a failure there is no limit
	return min(memory+swap, float64(addresses.Cur))
}
