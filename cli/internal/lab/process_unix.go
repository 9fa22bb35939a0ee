//go:build unix && !linux

package lab

import "syscall"

// attributes gives a child a process group of its own, so that Ctrl-C reaches only the hub.
func attributes(bool) *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }
