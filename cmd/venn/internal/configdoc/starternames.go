package configdoc

import (
	"cmp"
	"context"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/writeback"
)

// These limits keep a job's name short, however long the names in the database are.
const (
	maxNameWords      = 6
	maxNameWordLength = 24
)

var nameWord = regexp.MustCompile(`[a-z0-9]+`)

// takenNames are the names that a new job must not have, or write to.
type takenNames struct {
	jobs       []string
	properties []string
}

func readTakenNames(ctx context.Context, db *adapter.DB) (*takenNames, error) {
	records, err := writeback.Jobs(ctx, db)
	if err != nil {
		return nil, err
	}

	taken := &takenNames{}
	for _, record := range records {
		taken.jobs = append(taken.jobs, record.Name)
		// A job with an empty result owns properties that the database has never had.
		taken.properties = append(taken.properties, record.Writes...)
	}

	users, err := db.PropertyUsers(ctx, func(property string) bool {
		return couldBeProposed(property) && !slices.Contains(taken.properties, property)
	})
	if err != nil {
		return nil, err
	}
	taken.properties = slices.AppendSeq(taken.properties, maps.Keys(users))
	return taken, nil
}

// couldBeProposed reports whether a job with some name would write a property.
func couldBeProposed(property string) bool {
	id, ids, coefficients := cypher.Properties(propertyPrefix(""))
	return cypher.CheckName(property) == nil && slices.ContainsFunc([]string{id, ids, coefficients},
		func(suffix string) bool { return strings.HasSuffix(property, suffix) })
}

// claim names a job after its topic. It adds a number if that name, or one of the job's properties, is taken.
func (t *takenNames) claim(topic string) string {
	base := cmp.Or(camelCase(topic), "job")
	name := base
	for n := 2; t.has(name); n++ {
		name = base + strconv.Itoa(n)
	}
	t.jobs = append(t.jobs, name)
	return name
}

func (t *takenNames) has(jobName string) bool {
	id, ids, coefficients := cypher.Properties(propertyPrefix(jobName))
	isWritten := func(property string) bool { return property == id || property == ids || property == coefficients }
	return slices.Contains(t.jobs, jobName) || slices.ContainsFunc(t.properties, isWritten)
}

// propertyPrefix returns the write.prefix of the job with the given name.
func propertyPrefix(jobName string) string { return jobName + "Community" }

// camelCase turns a name such as ACTED_IN into actedIn. It keeps only ASCII letters and digits.
func camelCase(text string) string {
	result := ""
	for i, word := range nameWord.FindAllString(strings.ToLower(text), maxNameWords) {
		if i > 0 {
			word = strings.ToUpper(word[:1]) + word[1:]
		}
		result += word[:min(len(word), maxNameWordLength)]
	}
	return result
}

// defaultSharedNames returns the label and the types that a job writes unless it sets others.
func defaultSharedNames() cypher.Names {
	names := config.DefaultJob().Write.Names()
	names.Prefix = ""
	return names
}

// freeSharedNames returns a community label and two types that only Venn uses. If one of the default names is
// taken, it changes all three, so that nobody mistakes Venn's communities for the others.
func freeSharedNames(ctx context.Context, db *adapter.DB) (cypher.Names, error) {
	names := defaultSharedNames()
	for n := 1; ; n++ {
		isFree, err := db.CanShare(ctx, names)
		if err != nil || isFree {
			return names, err
		}
		suffix := ""
		if n > 1 {
			suffix = strconv.Itoa(n)
		}
		names = cypher.Names{
			CommunityLabel: "VennCommunity" + suffix,
			MembershipType: "IN_VENN_COMMUNITY" + suffix,
			OverlapType:    "VENN_OVERLAPS" + suffix,
		}
	}
}
