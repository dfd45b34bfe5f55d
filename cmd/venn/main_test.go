package main

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"venn": main}) }

// TestScripts runs the user stories that need no database.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/script", RequireExplicitExec: true, Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// "exits N COMMAND..." runs a command that must end with that status.
		"exits": func(ts *testscript.TestScript, _ bool, args []string) {
			status := 0
			if failure, ok := errors.AsType[*exec.ExitError](ts.Exec(args[1], args[2:]...)); ok {
				status = failure.ExitCode()
			}
			if strconv.Itoa(status) != args[0] {
				ts.Fatalf("exit status %d, want %s", status, args[0])
			}
		},
	}})
}

func TestTimeoutStopsAReadThatIsStuck(t *testing.T) {
	stuck, neverWritten, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = errors.Join(stuck.Close(), neverWritten.Close()) }()
	cmd := exec.CommandContext(t.Context(), "venn", "stats", "--file", "-", "--timeout", "10ms")
	cmd.Stdin = stuck
	if out, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != exitFailed || !strings.Contains(string(out), "--timeout of 10ms") {
		t.Errorf("status %d: %s", cmd.ProcessState.ExitCode(), out)
	}
}
