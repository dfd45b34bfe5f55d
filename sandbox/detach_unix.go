//go:build unix && !linux

package sandbox

import "syscall"

// detached gives the server its own session, out of reach of the terminal's Ctrl-C.
func detached(bool) *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }
