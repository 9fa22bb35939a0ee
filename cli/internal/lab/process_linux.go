package lab

import "syscall"

// attributes gives a child a process group of its own, so that Ctrl-C reaches only the hub. A node
// dies with the hub even if it has been stopped, and so cannot see its input end.
func attributes(isNode bool) *syscall.SysProcAttr {
	own := &syscall.SysProcAttr{Setpgid: true}
	if isNode {
		own.Pdeathsig = syscall.SIGKILL
	}
	return own
}
