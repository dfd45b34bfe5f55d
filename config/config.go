// Package config turns a YAML file, the environment and flags into checked
// settings. Flags override the environment, which overrides the file.
//
// A program that uses Venn as a library needs only the types: it starts from
// [DefaultJob], sets a [Source], and passes a [Run] to package job. A command
// registers flags with the functions in flags.go and then calls [Load], and the
// service calls [LoadService].
//
// The types are in config.go and service.go, and their checks in check.go,
// checkkinds.go, levels.go and servicecheck.go. file.go decodes the YAML, after
// shape.go has checked its keys and noted their lines. load.go, override.go, pairs.go
// and connection.go put the environment and the flags over the file, and
// environment.go reads the variables.
package config

import (
	"strings"
	"time"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/setting"
)

// Run is everything that one command needs.
type Run struct {
	Neo4j adapter.Connection
	Job   Job
	// Warnings are about the files that the settings came from.
	Warnings []string
	// ForPeople asks for the captions and the labels of a result's nodes, even if the job names no caption.
	ForPeople bool
}

// Job says what to read, what to compute and what to write.
type Job struct {
	Name      string        `yaml:"name"`
	Source    Source        `yaml:"source"`
	Algorithm Algorithm     `yaml:"algorithm"`
	Write     Write         `yaml:"write"`
	Timeout   time.Duration `yaml:"timeout"`   // 0 for none
	MaxMemory Bytes         `yaml:"maxMemory"` // 0 for the container's or the machine's

	// The ground truth to score the result against: in a file, or in a property of the nodes.
	Truth         string `yaml:"truth"`
	TruthProperty string `yaml:"truthProperty"`
}

// Source says which graph to read: the stored nodes and relationships that have
// Labels and Types, the rows of a Query, or the edges in a File. When a query or a
// file gives names instead of nodes, Labels and Key say which stored nodes they name.
type Source struct {
	Labels Names         `yaml:"labels"`
	Types  Names         `yaml:"types"`
	Query  string        `yaml:"query"`
	Params cypher.Params `yaml:"params"` // of the query
	File   string        `yaml:"file"`
	Key    string        `yaml:"key"` // the property that identifies a node

	// Keys gives the key of the nodes with a label, and Key then serves the other labels.
	Keys map[string]string `yaml:"keys"`
	// Captions gives the property that names the nodes with a label. A node of another label goes by
	// the first property in Caption that it has.
	Caption  Names             `yaml:"caption"`
	Captions map[string]string `yaml:"captions"`

	ExcludeLabels Names              `yaml:"excludeLabels"`
	ExcludeTypes  Names              `yaml:"excludeTypes"`
	TypeWeights   map[string]float64 `yaml:"typeWeights"` // multiply the weights of a type's relationships
	MaxDegree     int                `yaml:"maxDegree"`   // nodes with more neighbours are left out; 0 for no limit

	// Via has the labels of the nodes that connect the others, and get no membership themselves. With
	// Similarity or TopK, the graph is that of the pairs that share such a neighbour.
	Via        Names  `yaml:"via"`
	Similarity string `yaml:"similarity"` // count, jaccard or cosine
	TopK       int    `yaml:"topK"`       // how many of its most similar nodes each node keeps

	// These say how to read a file.
	SourceColumn string `yaml:"sourceColumn"`
	TargetColumn string `yaml:"targetColumn"`
	NoHeader     bool   `yaml:"noHeader"` // the first row is an edge
	NodeName     string `yaml:"nodeName"`
	Bipartite    bool   `yaml:"bipartite"` // the two columns are separate sets of names
	Encoding     string `yaml:"encoding"`  // of the file, the initial partition and the ground truth

	// When Directed or Weighted is nil, a file whose format declares it decides, and otherwise it is false.
	Directed      *bool    `yaml:"directed"`
	Weight        string   `yaml:"weight"` // the property or column that holds the weight
	Weighted      *bool    `yaml:"weighted"`
	DefaultWeight *float64 `yaml:"defaultWeight"` // of an edge that has none
	Aggregation   string   `yaml:"aggregation"`   // of parallel edges: sum, max, min or single
}

// Algorithm says which of the engine's algorithms to run, and how.
type Algorithm struct {
	Name    string            `yaml:"name"`
	Params  map[string]string `yaml:"params"`
	Seed    int64             `yaml:"seed"`
	Workers int               `yaml:"workers"` // 0 for one per core
	MinSize int               `yaml:"minSize"` // smaller communities are left out

	// Levels is "auto" or the most levels, as a number. Empty and "1" ask for the flat result alone.
	Levels string `yaml:"levels"`
	// Level, if not nil, is the only level to show. A write stores every level, whatever this says.
	Level       *int `yaml:"level"`
	MaxSize     int  `yaml:"maxSize"`     // larger communities are cut; 0 for no limit
	Communities int  `yaml:"communities"` // how many the flat result should have; 0 for as many as are found

	// The initial partition: in a file, or in a property of the nodes.
	Initial         string `yaml:"initial"`
	InitialProperty string `yaml:"initialProperty"`
}

// Write says how a result is stored.
type Write struct {
	Mode           string        `yaml:"mode"`   // both, properties or relationships
	Prefix         string        `yaml:"prefix"` // of the property names
	CommunityLabel string        `yaml:"communityLabel"`
	MembershipType string        `yaml:"membershipType"`
	OverlapType    string        `yaml:"overlapType"`
	ParentType     string        `yaml:"parentType"` // written only with levels
	Lease          time.Duration `yaml:"lease"`      // how long a run that has died keeps the job locked
	BatchSize      int           `yaml:"batchSize"`  // the most changes in one transaction
	Wait           bool          `yaml:"wait"`       // wait for another run that holds the job
	Atomic         bool          `yaml:"atomic"`     // write in one transaction
	AllowEmpty     bool          `yaml:"allowEmpty"` // store a result that has no community
	Fresh          bool          `yaml:"fresh"`      // do not start from the stored result

	// These apply to a single run, so a file cannot set them.
	Replace bool `yaml:"-"` // overwrite a result that came from another source
	DryRun  bool `yaml:"-"` // count the changes without making them
}

// DefaultJob returns a job that lacks only its source.
func DefaultJob() Job {
	return Job{
		Name:      "default",
		Source:    Source{Aggregation: string(graph.Sum)},
		Algorithm: Algorithm{Name: engine.Default, Seed: 1, MinSize: 2},
		Write: Write{
			Mode:           "both",
			Prefix:         "community",
			CommunityLabel: "Community",
			MembershipType: "IN_COMMUNITY",
			OverlapType:    "OVERLAPS",
			ParentType:     "PARENT_COMMUNITY",
			Lease:          30 * time.Second,
			BatchSize:      adapter.DefaultBatchSize,
		},
	}
}

// IsSet reports whether the source names a graph: by what to read, to weigh or to leave out of
// the database, by a query or by a file.
func (s Source) IsSet() bool {
	names := len(s.Labels) + len(s.Types) + len(s.Via) + len(s.ExcludeLabels) + len(s.ExcludeTypes)
	return names > 0 || len(s.TypeWeights) > 0 || s.MaxDegree > 0 || s.listsEdges()
}

// NeedsVia reports whether the source says how to cluster nodes that share a neighbour.
func (s Source) NeedsVia() bool { return s.Similarity != "" || s.TopK != 0 }

// listsEdges reports whether the edges come from a query or a file, not from stored relationships.
func (s Source) listsEdges() bool { return s.Query != "" || s.File != "" }

// Rules returns how the source's edges become a graph. Naming a weight makes the graph weighted.
func (s Source) Rules() graph.Rules {
	return graph.Rules{
		Directed:    isTrue(s.Directed),
		Weighted:    isTrue(s.Weighted) || s.Weight != "",
		Aggregation: graph.Aggregation(s.Aggregation),
	}
}

func isTrue(optional *bool) bool { return optional != nil && *optional }

// Names returns the names that the result is written under. Those that the mode does not use are empty.
func (w Write) Names() cypher.Names {
	var names cypher.Names
	if w.Mode != "relationships" {
		names.Prefix = w.Prefix
	}
	if w.Mode != "properties" {
		names.CommunityLabel = w.CommunityLabel
		names.MembershipType = w.MembershipType
		names.OverlapType = w.OverlapType
	}
	return names
}

// Resolve looks the algorithm up in the engine, and returns it with its checked
// parameters, in which the defaults are filled in.
func (a Algorithm) Resolve() (engine.Algorithm, engine.Params, error) {
	entry, err := engine.Lookup(a.Name)
	if err != nil {
		return entry, engine.Params{}, err
	}
	hasInitial := a.Initial != "" || a.InitialProperty != ""
	if hasInitial && !entry.Initial {
		return entry, engine.Params{}, initialUnsupported(entry.Name)
	}
	params, err := entry.Parse(a.Params)
	return entry, params, err
}

// initialUnsupported returns the error for an initial partition that an algorithm cannot use.
func initialUnsupported(algorithm string) error {
	var others []string
	for _, other := range engine.All() {
		if other.Initial {
			others = append(others, other.Name)
		}
	}
	return setting.Errorf("--initial",
		"%s does not begin with a partition, so --initial and --initial-property do not apply; "+
			"leave them out, or use one of %s", algorithm, strings.Join(others, ", "))
}
