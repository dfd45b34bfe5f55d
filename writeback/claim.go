package writeback

import (
	"context"
	"slices"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/internal/usage"
)

// checkClaim refuses a write that would change what is not the job's own. Names
// that the job owns already are not looked at again.
func (w *Writer) checkClaim(ctx context.Context, jobs []Record) error {
	if w.sourceChanged() && !w.opt.Replace {
		return usage.Errorf("job %q holds the result for another source (%s); give this run its own --job and --prefix, or erase that result with --replace", w.opt.Job, w.record.Source)
	}
	names, owned := w.opt.Names, w.record.owned
	if names.Prefix != "" && !slices.Contains(owned.Prefixes, names.Prefix) {
		if err := w.checkPrefix(ctx, jobs); err != nil {
			return err
		}
	}
	for _, claim := range []struct {
		name, what, flag string
		users            func(string) cypher.Statement
		owned            func(cypher.Owned) []string
	}{
		{names.CommunityLabel, "label", "--community-label", cypher.LabelUsers, func(o cypher.Owned) []string { return o.CommunityLabels }},
		{names.MembershipType, "relationship type", "--membership-type", cypher.TypeUsers, func(o cypher.Owned) []string { return o.MembershipTypes }},
		{names.OverlapType, "relationship type", "--overlap-type", cypher.TypeUsers, func(o cypher.Owned) []string { return o.OverlapTypes }},
	} {
		if claim.name == "" || slices.Contains(claim.owned(owned), claim.name) {
			continue
		}
		users, err := w.db.Query(ctx, claim.users(claim.name))
		if err != nil {
			return err
		}
		// A job records a name before it uses it, so reading jobs second misses none.
		if len(users) > 0 {
			if jobs, err = Jobs(ctx, w.db); err != nil {
				return err
			}
		}
		for _, user := range users {
			name, _ := user[0].(string)
			if job, _ := find(jobs, name); !slices.Contains(claim.owned(job.owned), claim.name) {
				return usage.Errorf("the %s %q is already in use in this database, so nothing was written; choose another with %s, or use --write properties", claim.what, claim.name, claim.flag)
			}
		}
	}
	return nil
}

func (w *Writer) sourceChanged() bool {
	return w.record.sourceDigest != "" && w.record.sourceDigest != w.opt.Source.Digest
}

func (w *Writer) checkPrefix(ctx context.Context, jobs []Record) error {
	prefix := w.opt.Names.Prefix
	owner := func() int {
		return slices.IndexFunc(jobs, func(r Record) bool { return slices.Contains(r.owned.Prefixes, prefix) })
	}
	known, err := w.db.InUse(ctx, cypher.Property)
	if err != nil {
		return err
	}
	id, ids, coefficients := cypher.Properties(prefix)
	for _, property := range []string{id, ids, coefficients} {
		if owner() >= 0 || !slices.Contains(known, property) {
			continue
		}
		users, err := w.db.Query(ctx, cypher.PropertyUser(property))
		if err != nil {
			return err
		}
		if len(users) == 0 {
			continue
		}
		if jobs, err = Jobs(ctx, w.db); err != nil { // a job may have begun since
			return err
		}
		if owner() < 0 {
			return propertyTaken(property, adapter.Strings(users[0][0]))
		}
	}
	if at := owner(); at >= 0 && jobs[at].Name != w.opt.Job {
		return usage.Errorf("the prefix %q belongs to job %q, so nothing was written; choose another with --prefix", prefix, jobs[at].Name)
	}
	return nil
}

func propertyTaken(property string, labels []string) error {
	return usage.Errorf("the property %q is already in use on nodes with labels %q, so nothing was written; choose other names with --prefix", property, labels)
}

// constraints returns the schema that the job needs.
func (w *Writer) constraints() []cypher.Constraint {
	all := cypher.JobConstraints()
	if label := w.opt.Names.CommunityLabel; label != "" {
		all = append(all, cypher.CommunityConstraint(label))
	}
	return all
}

// tidySchema drops the constraints on community labels that no job needs, and
// with the last job those on jobs, and on runs if none is left.
func tidySchema(ctx context.Context, db *adapter.DB) (warnings []string, err error) {
	jobs, err := Jobs(ctx, db)
	if err != nil {
		return nil, err
	}
	runs, err := db.Query(ctx, cypher.CountNodes([]string{cypher.RunLabel}))
	if err != nil {
		return nil, err
	}
	return db.Drop(ctx, func(c cypher.Constraint) bool {
		switch named := func(own cypher.Constraint) bool { return own.Name == c.Name }; {
		case slices.ContainsFunc(cypher.JobConstraints(), named):
			return len(jobs) == 0
		case slices.ContainsFunc(cypher.RunConstraints(), named):
			return len(jobs) == 0 && runs[0][0] == int64(0)
		}
		return c.Name == cypher.CommunityConstraint(c.Label).Name && !slices.ContainsFunc(jobs, func(r Record) bool {
			starting := r.State == stateNew && r.leaseLeft > 0 // and has yet to say what it owns
			return starting || r.Readable() != nil || slices.Contains(r.owned.CommunityLabels, c.Label)
		})
	})
}
