// Package usage marks the errors that the user fixes by changing flags or
// configuration. The command line exits with status 2 on them.
package usage

import (
	"errors"
	"fmt"
	"strings"
)

type mistake struct{ error }

func (m mistake) Unwrap() error { return m.error }

// Errorf is fmt.Errorf for a usage error.
func Errorf(format string, args ...any) error { return mistake{fmt.Errorf(format, args...)} }

// Is reports whether err is or wraps a usage error.
func Is(err error) bool { return errors.As(err, new(mistake)) }

// Pairs splits the values of a flag that takes NAME=VALUE.
func Pairs(flag string, values []string) (map[string]string, error) {
	all := map[string]string{}
	for _, pair := range values {
		name, value, found := strings.Cut(pair, "=")
		if name = strings.TrimSpace(name); !found || name == "" {
			return nil, Errorf("--%s is %q, want NAME=VALUE", flag, pair)
		}
		if _, twice := all[name]; twice {
			return nil, Errorf("--%s %s is given twice; keep one", flag, name)
		}
		all[name] = value
	}
	return all, nil
}
