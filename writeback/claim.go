package writeback

import (
	"context"
	"slices"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/internal/background"
	"github.com/venngraph/venn/internal/usage"
)

// A job changes and deletes whatever it finds under the names that it owns. So before it first uses
// a name, it checks that the user has nothing under it. A prefix belongs to one job. A label or a type
// may be shared by several, because each community node says which job it is from.

// checkClaim refuses a write that would change what is not the job's own. It does not look again at
// the names that the job owns already. jobs holds the records of all jobs.
func (w *Writer) checkClaim(ctx context.Context, jobs []Record) error {
	if w.sourceChanged() && !w.opt.Replace {
		return usage.Errorf("job %q holds the result for another source (%s); "+
			"give this run its own --job and --prefix, or erase that result with --replace", w.opt.Job, w.record.Source)
	}
	var checks []background.Step
	if isNewName(w.opt.Names.Prefix, w.record.owned.Prefixes) {
		checks = append(checks, func(ctx context.Context) error { return w.checkPrefix(ctx, jobs) })
	}
	if w.opt.Names.Path && isNewName(w.opt.Names.Prefix, w.record.owned.PathPrefixes) {
		checks = append(checks, w.checkPath)
	}
	checks = append(checks, func(context.Context) error { return w.checkParentType() })
	for _, claim := range sharedNames(w.opt.Names) {
		if isNewName(claim.name, claim.among(w.record.owned)) {
			checks = append(checks, func(ctx context.Context) error { return w.checkSharedName(ctx, claim) })
		}
	}
	return background.All(ctx, checks...)
}

// isNewName reports whether a run writes under a name that its job does not own yet.
func isNewName(name string, owned []string) bool {
	return name != "" && !slices.Contains(owned, name)
}

// sharedName is a label or a type that a run wants to write under.
type sharedName struct {
	name  string
	kind  cypher.Kind
	flag  string                        // the flag that sets it
	users func(string) cypher.Statement // lists the job property of the nodes that use the name
	among func(cypher.Owned) []string   // picks the list in which a job would own the name
}

func sharedNames(names cypher.Names) []sharedName {
	return []sharedName{
		{
			name:  names.CommunityLabel,
			kind:  cypher.Label,
			flag:  "--community-label",
			users: cypher.LabelUsers,
			among: func(o cypher.Owned) []string { return o.CommunityLabels },
		},
		{
			name:  names.MembershipType,
			kind:  cypher.Type,
			flag:  "--membership-type",
			users: cypher.TypeUsers,
			among: func(o cypher.Owned) []string { return o.MembershipTypes },
		},
		{
			name:  names.OverlapType,
			kind:  cypher.Type,
			flag:  "--overlap-type",
			users: cypher.TypeUsers,
			among: func(o cypher.Owned) []string { return o.OverlapTypes },
		},
		{
			name:  names.ParentType,
			kind:  cypher.Type,
			flag:  "--parent-type",
			users: cypher.TypeUsers,
			among: func(o cypher.Owned) []string { return o.ParentTypes },
		},
	}
}

// checkParentType refuses a type that would stand both for parents and for something else, even if only until
// a rename is done. A write could not tell the two apart.
func (w *Writer) checkParentType() error {
	names, all := w.opt.Names, w.allNames()
	if names.Path && names.CommunityLabel != "" && names.ParentType == "" {
		return usage.Errorf("a job with levels needs a type for the relationships to parents; set --parent-type")
	}
	for _, relType := range slices.Concat(all.MembershipTypes, all.OverlapTypes) {
		if slices.Contains(all.ParentTypes, relType) {
			return usage.Errorf("job %q would use the type %q both for parents and for memberships or overlaps, "+
				"so nothing was written; give --parent-type, --membership-type and --overlap-type "+
				"a name each, and not one that another of them had in the last run", w.opt.Job, relType)
		}
	}
	return nil
}

// checkSharedName refuses a label or a type unless all its uses are by jobs that own it for the same purpose.
func (w *Writer) checkSharedName(ctx context.Context, claim sharedName) error {
	users, err := w.db.Query(ctx, claim.users(claim.name))
	if err != nil {
		return err
	}
	if len(users) == 0 {
		return nil
	}

	// A job records a name before it uses it, so reading the jobs after the uses misses no owner.
	jobs, err := Jobs(ctx, w.db)
	if err != nil {
		return err
	}
	for _, user := range users {
		jobName, _ := user[0].(string)
		job, _ := findRecord(jobs, jobName)
		if !slices.Contains(claim.among(job.owned), claim.name) {
			return usage.Errorf("the %s %q is already in use in this database, so nothing was written; "+
				"choose another with %s, or use --write properties", claim.kind, claim.name, claim.flag)
		}
	}
	isOtherJob := func(user adapter.Row) bool { return user[0] != w.opt.Job }
	if claim.kind == cypher.Label && slices.ContainsFunc(users, isOtherJob) {
		return w.checkIDsCanRepeat(ctx, claim.name)
	}
	return nil
}

// checkIDsCanRepeat refuses to share a label on which a constraint makes the id unique, as that of Neo4j's
// LLM Graph Builder does. Each job counts its ids from 0, so the write would fail when it had begun.
func (w *Writer) checkIDsCanRepeat(ctx context.Context, label string) error {
	key, err := w.db.UniqueKey(ctx, label)
	if err != nil || key != "id" {
		return err
	}
	return usage.Errorf("another job writes the label %q, and a constraint lets no two of its nodes have the same "+
		"id, so nothing was written; choose another label with --community-label, or clean the other job", label)
}

// checkPath refuses a job's first run with levels if the user has the property for the path.
func (w *Writer) checkPath(ctx context.Context) error {
	prefix := w.opt.Names.Prefix
	property, labels, err := w.findPropertyInUse(ctx, cypher.PathProperty(prefix))
	if err != nil || property == "" {
		return err
	}

	// A first run and a dry run have no lease, so another run of the job may have written the paths just now.
	jobs, err := Jobs(ctx, w.db)
	if err != nil {
		return err
	}
	if record, _ := findRecord(jobs, w.opt.Job); slices.Contains(record.owned.PathPrefixes, prefix) {
		return nil
	}
	return propertyInUseError(property, labels)
}

// checkPrefix refuses the run's prefix if another job owns it, or if the user has one of its properties.
func (w *Writer) checkPrefix(ctx context.Context, jobs []Record) error {
	prefix := w.opt.Names.Prefix
	if owner, owned := prefixOwner(jobs, prefix); owned {
		return w.checkPrefixOwner(owner)
	}
	id, ids, coefficients := cypher.Properties(prefix)
	property, labels, err := w.findPropertyInUse(ctx, id, ids, coefficients)
	if err != nil {
		return err
	}
	if property == "" {
		return nil
	}

	// The property may be from a job that has started since the records were read.
	jobs, err = Jobs(ctx, w.db)
	if err != nil {
		return err
	}
	if owner, owned := prefixOwner(jobs, prefix); owned {
		return w.checkPrefixOwner(owner)
	}
	return propertyInUseError(property, labels)
}

func prefixOwner(jobs []Record, prefix string) (job string, owned bool) {
	for _, record := range jobs {
		if slices.Contains(record.owned.Prefixes, prefix) {
			return record.Name, true
		}
	}
	return "", false
}

// checkPrefixOwner accepts the job itself as the owner, since another of its runs may have got there first.
func (w *Writer) checkPrefixOwner(owner string) error {
	if owner == w.opt.Job {
		return nil
	}
	return usage.Errorf("the prefix %q belongs to job %q, so nothing was written; choose another with --prefix",
		w.opt.Names.Prefix, owner)
}

// findPropertyInUse returns the first of the properties that some node has, with that node's labels,
// or "" if there is none.
func (w *Writer) findPropertyInUse(
	ctx context.Context, properties ...string,
) (property string, labels []string, err error) {
	labelsOf, err := w.db.PropertyUsers(ctx, func(name string) bool { return slices.Contains(properties, name) })
	for _, property := range properties {
		if labels, isInUse := labelsOf[property]; isInUse {
			return property, labels, nil
		}
	}
	return "", nil, err
}

func propertyInUseError(property string, labels []string) error {
	return usage.Errorf("the property %q is already in use on nodes with labels %q, so nothing was written; "+
		"choose other names with --prefix", property, labels)
}
