//go:build !unix

package lab

import "syscall"

func attributes(bool) *syscall.SysProcAttr { return nil }
