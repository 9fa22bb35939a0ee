package store

import (
	"errors"
	"fmt"
	"os"
	"syscall"
	"testing"

	"github.com/hopcache/hopcache/internal/live/core"
)

func TestAStoreThatCannotBeMappedIsNotCalledDamaged(t *testing.T) {
	path, _ := newStore(t)
	must(t, os.Truncate(path, 4<<30)) // it takes no room on the disk
	statm, err := os.ReadFile("/proc/self/statm")
	must(t, err)
	var pages uint64
	_, err = fmt.Sscan(string(statm), &pages)
	must(t, err)
	var before syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_AS, &before))
	must(t, syscall.Setrlimit(syscall.RLIMIT_AS, &syscall.Rlimit{Cur: min(pages*uint64(os.Getpagesize())+1<<30, before.Cur), Max: before.Max}))
	_, err = Open(path, 0)
	must(t, syscall.Setrlimit(syscall.RLIMIT_AS, &before))
	if !errors.Is(err, syscall.ENOMEM) || errors.Is(err, core.ErrStoreLost) {
		t.Errorf("the error is %v", err)
	}
}
