package writeback

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/internal/suggest"
	"github.com/venngraph/venn/internal/usage"
)

// FormatVersion is the version of what this release stores.
const FormatVersion = 1

// The states of a job.
const (
	stateNew     = "new"     // it has stored nothing
	stateWriting = "writing" // some batches have committed, and the result is a mixture of two
	stateDone    = "done"
)

// Record is what a job's node says.
type Record struct {
	Name          string          `json:"name"`
	FormatVersion int64           `json:"formatVersion"`
	State         string          `json:"state"`
	HeldBy        string          `json:"heldBy,omitempty"` // the host and process of a run that holds the job
	Source        string          `json:"source"`
	LastRun       time.Time       `json:"lastRun,omitzero"`
	Writes        []string        `json:"writes"` // the names it owns
	Summary       json.RawMessage `json:"summary,omitempty"`

	leaseLeft    time.Duration
	owned        cypher.Owned
	sourceDigest string
	sourceLabels []string
	sourceTypes  []string
	sourceKey    string
	nextID       int64
	communities  int
	input        Input
	resultDigest string
}

// Jobs returns the record of every job, by name.
func Jobs(ctx context.Context, db *adapter.DB) ([]Record, error) {
	rows, err := db.Query(ctx, cypher.Jobs())
	records := make([]Record, len(rows))
	for i, row := range rows {
		left, _ := row[1].(int64)
		records[i] = parseRecord(row[0].(cypher.Params), time.Duration(left)*time.Millisecond)
	}
	return records, err
}

// parseRecord takes a property that is missing or of the wrong type as empty,
// which at worst makes the next run start fresh.
func parseRecord(p cypher.Params, leaseLeft time.Duration) Record {
	text := func(name string) string { s, _ := p[name].(string); return s }
	names := func(name string) []string {
		return slices.DeleteFunc(adapter.Strings(p[name]), func(n string) bool { return cypher.CheckName(n) != nil })
	}
	r := Record{
		Name: text("name"), State: text("state"), Source: text("source"), Writes: []string{},
		owned: cypher.Owned{
			Prefixes: names("prefixes"), CommunityLabels: names("communityLabels"),
			MembershipTypes: names("membershipTypes"), OverlapTypes: names("overlapTypes"),
		},
		sourceDigest: text("sourceDigest"), sourceLabels: names("sourceLabels"), sourceTypes: names("sourceTypes"),
		input: Input{Settings: text("settingsDigest"), Graph: text("graphDigest")}, resultDigest: text("resultDigest"),
	}
	if cypher.CheckName(text("sourceKey")) == nil {
		r.sourceKey = text("sourceKey")
	}
	switch version := p["formatVersion"].(type) {
	case int64:
		r.FormatVersion = version
	case float64: // as a JavaScript client stores a number
		r.FormatVersion = int64(version)
	}
	r.nextID, _ = p["nextId"].(int64)
	r.communities = int(max(number[int64](p["communityCount"]), 0))
	r.LastRun, _ = p["lastRun"].(time.Time)
	if summary := []byte(text("summary")); json.Valid(summary) {
		r.Summary = summary
	}
	if text("lease") != "" && leaseLeft > 0 {
		r.HeldBy, r.leaseLeft = text("leaseHolder"), leaseLeft
	}
	for _, prefix := range r.owned.Prefixes {
		id, ids, coefficients := cypher.Properties(prefix)
		r.Writes = append(r.Writes, id, ids, coefficients)
	}
	for _, name := range slices.Concat(r.owned.CommunityLabels, r.owned.MembershipTypes, r.owned.OverlapTypes) {
		r.Writes = append(r.Writes, ":"+name)
	}
	return r
}

// find returns the record of a job, which is in stateNew if the job has no node.
func find(records []Record, job string) (r Record, exists bool) {
	if i := slices.IndexFunc(records, func(r Record) bool { return r.Name == job }); i >= 0 {
		return records[i], true
	}
	return Record{Name: job, FormatVersion: FormatVersion, State: stateNew}, false
}

func noSuchJob(job string, jobs []Record) error {
	if len(jobs) == 0 {
		return usage.Errorf("this database has no job; `venn write` stores one")
	}
	var names []string
	for _, r := range jobs {
		names = append(names, r.Name)
	}
	return usage.Errorf("this database has no job %q; set --job: %s", job, suggest.Hint(job, names))
}

// Readable returns an error if the job was stored by a later release.
func (r Record) Readable() error {
	if r.FormatVersion > FormatVersion {
		return fmt.Errorf("job %q is stored in formatVersion %d, and this Venn knows versions up to %d; upgrade Venn, or use another --job", r.Name, r.FormatVersion, FormatVersion)
	}
	return nil
}

// orNull makes an empty value remove its property.
func orNull[T string | []string](value T) any {
	if len(value) == 0 {
		return nil
	}
	return value
}

// ownership returns the properties that record which names a job owns.
func ownership(o cypher.Owned, prefix string) cypher.Params {
	return cypher.Params{
		"prefix": orNull(prefix), "prefixes": orNull(o.Prefixes), "communityLabels": orNull(o.CommunityLabels),
		"membershipTypes": orNull(o.MembershipTypes), "overlapTypes": orNull(o.OverlapTypes),
	}
}
