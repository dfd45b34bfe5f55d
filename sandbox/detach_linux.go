package sandbox

import "syscall"

// detached gives the server its own session, out of reach of the terminal's Ctrl-C.
func detached(diesWithUs bool) *syscall.SysProcAttr {
	attr := &syscall.SysProcAttr{Setsid: true}
	if diesWithUs {
		attr.Pdeathsig = syscall.SIGKILL
	}
	return attr
}
