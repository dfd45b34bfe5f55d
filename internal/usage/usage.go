// Package usage marks the errors that the user fixes by changing flags or
// configuration. The command line exits with status 2 on them.
package usage

import (
	"errors"
	"fmt"
)

type mistake struct{ error }

func (m mistake) Unwrap() error { return m.error }

// Errorf is fmt.Errorf for a usage error.
func Errorf(format string, args ...any) error { return mistake{fmt.Errorf(format, args...)} }

// Is reports whether err is or wraps a usage error.
func Is(err error) bool { return errors.As(err, new(mistake)) }
