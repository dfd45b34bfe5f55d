package configdoc

import (
	"context"
	"fmt"
	"strings"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/cmd/venn/internal/propose"
	"github.com/venngraph/venn/cypher"
)

// maxSuggestedWeights keeps a job short, however many properties its relationships have.
const maxSuggestedWeights = 3

// starterJob is a job of the starter file.
type starterJob struct {
	propose.Job
	name    string
	key     string       // of the members, if they have one label and it has a uniqueness constraint
	shared  cypher.Names // the label and the types to write
	isFirst bool         // Only the first job is scheduled, and shows the optional keys.
}

// starterJobs returns the jobs that suit a database, the best first.
func starterJobs(ctx context.Context, db *adapter.DB) ([]starterJob, error) {
	schema, err := db.Schema(ctx)
	if err != nil {
		return nil, err
	}
	taken, err := readTakenNames(ctx, db)
	if err != nil {
		return nil, err
	}
	shared, err := freeSharedNames(ctx, db)
	if err != nil {
		return nil, err
	}

	var jobs []starterJob
	for i, proposed := range propose.Jobs(schema) {
		job := starterJob{Job: proposed, name: taken.claim(proposed.Topic), shared: shared, isFirst: i == 0}
		if len(job.Labels) == 1 {
			job.key, err = db.UniqueKey(ctx, job.Labels[0])
			if err != nil {
				return nil, err
			}
		}
		jobs = append(jobs, job)
	}
	return jobs, nil
}

// lineWriter writes one line of a job.
type lineWriter func(format string, args ...any)

// write writes the job as an item of a YAML list. Settings that only the user can choose are commented out.
func (j starterJob) write(out *strings.Builder) {
	line := func(format string, args ...any) { fmt.Fprintf(out, "  "+format+"\n", args...) }

	line("# %s", j.purpose())
	line("- name: %s # about %d relationships", yamlScalar(j.name), j.Relationships)
	if j.isFirst {
		line(`  schedule: "0 3 * * *" # or "@every 15m"; without this key, it runs only on request`)
		line("  timezone: UTC")
	} else {
		line(`  # schedule: "0 3 * * *"`)
	}
	j.writeSource(line)
	switch {
	case j.Shape == propose.SharedIdentifiers:
		line(`  algorithm: {name: components} # or mixture, to split large rings`)
	case j.isFirst:
		line(`  algorithm: {name: mixture, seed: 1} # "venn algorithms" lists the others`)
	}
	j.writeOutput(line)
	out.WriteString("\n")
}

// purpose says in a sentence what the job finds.
func (j starterJob) purpose() string {
	switch {
	case j.Shape == propose.KnowledgeGraph:
		return "Groups the entities of the knowledge graph by all the relationships between them."
	case j.Shape == propose.SharedIdentifiers:
		return fmt.Sprintf("Finds rings of %s nodes that share identifiers.", yamlScalar(j.Labels[0]))
	case len(j.Via) > 0:
		return fmt.Sprintf("Groups %s nodes by the %s nodes that they share.",
			yamlScalar(j.Labels[0]), yamlScalar(j.Via[len(j.Via)-1]))
	case len(j.Labels) == 1:
		return fmt.Sprintf("Groups %s nodes by the relationships between them.", yamlScalar(j.Labels[0]))
	}
	return fmt.Sprintf("Groups the nodes that %s joins.", yamlScalar(j.Types[0]))
}

func (j starterJob) writeSource(line lineWriter) {
	list := func(key string, names []string) {
		if len(names) > 0 {
			line("    %s: %s", key, yamlList(names...))
		}
	}
	line("  source:")
	list("labels", j.Labels)
	list("via", j.Via)
	list("types", j.Types)
	list("excludeTypes", j.ExcludeTypes)

	const advice = "a write is safer with a property that identifies each node"
	switch {
	case len(j.Labels) > 1, len(j.Via) > 0 && j.key != "": // Each label's constraint serves.
	case len(j.Via) > 0:
		line("    # keys: {%s: id} # %s", yamlScalar(j.Labels[0]), advice)
	case j.key != "":
		line("    key: %s", yamlScalar(j.key))
	default:
		line("    # key: id # %s", advice)
	}

	for _, weight := range j.Weights[:min(len(j.Weights), maxSuggestedWeights)] {
		line("    # weight: %s", yamlScalar(weight))
	}
	switch {
	case len(j.Via) > 0:
		line("    # maxDegree: 1000 # leaves out the nodes with more neighbours")
	case j.isFirst:
		line("    # directed: true")
	}
}

func (j starterJob) writeOutput(line lineWriter) {
	line("  write:")
	line("    prefix: %s", yamlScalar(propertyPrefix(j.name)))
	if j.isFirst {
		line("    mode: both # or properties, to create no community nodes and no relationships")
	}
	if j.shared != defaultSharedNames() {
		line("    communityLabel: %s # as the database has one of the usual three names", j.shared.CommunityLabel)
		line("    membershipType: %s", j.shared.MembershipType)
		line("    overlapType: %s", j.shared.OverlapType)
	}
}
