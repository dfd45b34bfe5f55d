package parallel

import (
	"fmt"
	"runtime/debug"
)

// Panic is a fault in Venn, as an error, so that it ends one run and not a whole service.
type Panic struct {
	Cause, Stack string
}

func (p *Panic) Error() string {
	return "a fault in Venn stopped the run (" + p.Cause + "); please report it, with the stack from the log"
}

// Guard returns work with any panic turned into a *Panic.
func Guard(work func() error) func() error {
	return func() (err error) {
		defer func() {
			switch cause := recover().(type) {
			case nil:
			case *Panic:
				err = cause
			default:
				err = &Panic{fmt.Sprint(cause), string(debug.Stack())}
			}
		}()
		return work()
	}
}
