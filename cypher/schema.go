package cypher

import (
	"crypto/sha256"
	"fmt"
	"strings"
)

// Constraint is a uniqueness constraint that Venn creates.
type Constraint struct {
	Name       string
	Label      string
	Properties []string
}

// labelled names a constraint after a digest, which holds none of the user's text.
func labelled(purpose, label string, properties ...string) Constraint {
	digest := sha256.Sum256([]byte(label))
	return Constraint{fmt.Sprintf("venn_%s_%x", purpose, digest[:6]), label, properties}
}

// JobConstraints make a job's name and its prefix unique, even in a race.
func JobConstraints() []Constraint {
	return []Constraint{{"venn_job_name", JobLabel, []string{"name"}}, {"venn_job_prefix", JobLabel, []string{"prefix"}}}
}

// CommunityConstraint makes an id unique within a job.
func CommunityConstraint(label string) Constraint { return labelled("community", label, "job", "id") }

// ImportConstraint makes the key of imported nodes unique.
func ImportConstraint(label, key string) Constraint {
	c := labelled("import", label+"\x00"+key, key)
	c.Label = label
	return c
}

// Create returns the statement that adds the constraint.
func (c Constraint) Create() Statement {
	properties := make([]string, len(c.Properties))
	for i, p := range c.Properties {
		properties[i] = "n." + Quote(p)
	}
	return Statement{Text: fmt.Sprintf("CREATE CONSTRAINT %s IF NOT EXISTS FOR (n:%s) REQUIRE (%s) IS UNIQUE", Quote(c.Name), Quote(c.Label), strings.Join(properties, ", "))}
}

// Drop returns the statement that removes the constraint.
func (c Constraint) Drop() Statement {
	return Statement{Text: "DROP CONSTRAINT " + Quote(c.Name) + " IF EXISTS"}
}

// Indexes lists the name, label and properties of each range index on nodes, and
// whether it is the unfinished index of a constraint, as a crash can leave behind.
func Indexes() Statement {
	return Statement{Text: `SHOW RANGE INDEXES YIELD name, entityType, labelsOrTypes, properties, owningConstraint
WHERE entityType = 'NODE' RETURN name, labelsOrTypes[0], properties, name STARTS WITH 'venn_' AND owningConstraint IS NULL`}
}

// DropIndex removes the index that an interrupted Create left.
func (c Constraint) DropIndex() Statement {
	return Statement{Text: "DROP INDEX " + Quote(c.Name) + " IF EXISTS"}
}
