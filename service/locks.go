package service

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"time"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/internal/progress"
)

// unseenLimit is how long a write may wait for a transaction that the service's user may not see.
const unseenLimit = 10 * time.Second

var (
	errCallerBlocks = errors.New("the calling transaction holds locks that the write needs, and neither can go on; commit your changes first, and make the call in a transaction of its own")
	transactionID   = regexp.MustCompile(`[^\s\[\],]+-transaction-\d+`)
)

// watchLocks stops a call whose job waits for the caller, who waits for the call.
// Neo4j cannot see that deadlock, as half of it is outside the server.
func watchLocks(ctx context.Context, run config.Run, caller string, stop context.CancelCauseFunc) {
	if caller == "" || !sleep(ctx, time.Second) {
		return
	}
	ctx = progress.Silent(ctx)
	db, err := adapter.Connect(ctx, run.Neo4j, "service")
	if err != nil {
		return // the write cannot connect either
	}
	defer db.Close(ctx)
	for free := time.Now(); ctx.Err() == nil; sleep(ctx, heartbeat) {
		rows, _ := db.Query(ctx, cypher.Blocked(run.Job.Name))
		unseen := false
		for _, status := range adapter.Strings(slices.Concat(rows...)) {
			blockers := transactionID.FindAllString(status, -1)
			if slices.Contains(blockers, caller) {
				stop(errCallerBlocks)
			}
			unseen = unseen || len(blockers) == 0 || !transactionID.MatchString(caller)
		}
		if !unseen {
			free = time.Now()
		} else if time.Since(free) > unseenLimit {
			stop(fmt.Errorf("the write has waited %s for a lock; most likely %w", unseenLimit, errCallerBlocks))
		}
	}
}
