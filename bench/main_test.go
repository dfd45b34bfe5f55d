//go:build linux

// Package bench measures the real binary, as ratios within one run.
package bench

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/venngraph/venn/internal/neotest"
)

func TestMain(m *testing.M) { os.Exit(neotest.Main(m)) }

func timed(work func()) float64 {
	began := time.Now()
	work()
	return time.Since(began).Seconds()
}

// watchMemory returns the peak resident size of a process, in kB. It is polled,
// because the figure that wait reports starts from this process's own.
func watchMemory(p *neotest.Process) (peak int64) {
	for {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.Process.Pid))
		if _, rest, found := strings.Cut(string(status), "VmHWM:"); found {
			_, _ = fmt.Sscan(rest, &peak)
		}
		select {
		case <-p.Ended():
			return peak
		case <-time.After(5 * time.Millisecond):
		}
	}
}
