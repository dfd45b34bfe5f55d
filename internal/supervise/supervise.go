// Package supervise carries what a service needs of the runs that it starts. It
// travels in the context, and a command line leaves it out.
package supervise

import (
	"context"
	"time"
)

// Terms are the conditions of one run.
type Terms struct {
	// Run names the run in the metadata of its transactions.
	Run string
	// Reserve, if not nil, is told how much memory the run needs as it learns that,
	// and stops the run with an error.
	Reserve func(bytes int64) error
	// Patience, if not 0, is how long a cancelled run may take to free its job.
	Patience time.Duration
}

type key struct{}

// With returns a context whose runs follow the terms.
func With(ctx context.Context, t Terms) context.Context { return context.WithValue(ctx, key{}, t) }

// From returns the context's terms, which may be empty.
func From(ctx context.Context) Terms {
	t, _ := ctx.Value(key{}).(Terms)
	return t
}
