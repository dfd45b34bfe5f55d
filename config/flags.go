package config

import (
	"github.com/spf13/pflag"

	"github.com/venngraph/venn/adapter"
)

const (
	defaultURI      = "neo4j://localhost:7687"
	defaultUsername = "neo4j"
)

// In a help text, the word in backquotes also names the flag's value. The same texts
// describe the keys in the file's schema and in the OpenAPI document.

// ConnectionFlags adds the flags that say how to reach Neo4j, and --config and --timeout.
func ConnectionFlags(f *pflag.FlagSet) {
	f.String("uri", defaultURI, "the server's Bolt `address` (NEO4J_URI)")
	f.String("username", defaultUsername,
		"the user's `name` (NEO4J_USERNAME); the password comes from NEO4J_PASSWORD, a file or a prompt")
	f.String("password-file", "", "a `file` that holds the password")
	f.String("bearer-token-file", "", "a `file` that holds a single sign-on token (NEO4J_BEARER_TOKEN)")
	f.String("credentials", "", "the credentials `file` downloaded from Neo4j Aura")
	f.String("database", "", "the database's `name` (NEO4J_DATABASE); by default the user's home database")
	f.String("ca-file", "", "a PEM `file` of the certificate authority that signed the server's certificate")
	f.String("client-cert", "", "a PEM `file` of the client certificate, for mutual TLS")
	f.String("client-key", "", "a PEM `file` of the client certificate's private key")
	f.Int("max-connections", adapter.DefaultMaxConnections,
		"the largest `number` of connections that a run opens to one server, from 2 to 32 (VENN_MAX_CONNECTIONS)")
	f.String("config", "", "a YAML `file` that defines the connection and the jobs")
	f.Duration("timeout", 0, "give up after this `time`, such as 10m")
}

// JobFlag adds the flag that names a job.
func JobFlag(f *pflag.FlagSet) {
	f.String("job", DefaultJob().Name,
		"the job's `name`, which identifies its stored result and its entry in the --config file")
}

// FileFlags adds the flags that say how to read a file, and those about weights.
func FileFlags(f *pflag.FlagSet) {
	f.String("source-column", "", "the file's `column` that holds each edge's source node, by title or number")
	f.String("target-column", "", "the file's `column` that holds each edge's target node, by title or number")
	f.Bool("no-header", false, "read the file's first row as an edge")
	f.String("node-name", "",
		"the `attribute` that names a node in GML, GraphML, Pajek or APOC's CSV; id uses the file's own ids")
	f.String("encoding", "", "the code `page` of files that are not Unicode, such as windows-1251")
	f.String("weight", "", "the relationship `property`, or the column of a file or query, that holds the weight")
	f.Bool("weighted", false,
		"use the property or column named weight, or a file's third column; =false ignores a file's own weights")
	f.Float64("default-weight", 0, "the `weight` of an edge that has none")
	f.String("aggregation", DefaultJob().Source.Aggregation,
		"`how` to merge the weights of parallel edges: sum, max, min or single")
}

// SourceFlags adds the flags that say which graph to read, including those of FileFlags.
func SourceFlags(f *pflag.FlagSet) {
	f.StringArray("label", nil, "read nodes with this `label` (repeatable)")
	f.StringArray("type", nil, "read relationships of this `type` (repeatable)")
	f.StringArray("exclude-label", nil, "leave out nodes with this `label` (repeatable)")
	f.StringArray("exclude-type", nil, "leave out relationships of this `type` (repeatable)")
	f.Int("max-degree", 0, "leave out nodes with more than this `number` of neighbours")
	f.String("query", "",
		"read the edges from this `Cypher` query, which returns source, target or via, and optionally weight")
	f.StringArray("query-param", nil,
		"a parameter of --query, as `name=value`, where the value is JSON or text (repeatable)")
	f.String("file", "",
		"read this `file`: an edge list, Parquet, GML, GraphML, Pajek or Matrix Market; - is standard input")
	f.Bool("bipartite", false, "read the file's two columns as separate sets of names")
	f.Var(new(propertiesValue), "key",
		"the `property` that identifies a node, or LABEL=PROPERTY for one label (repeatable); "+
			"by default one with a uniqueness constraint")
	f.Var(new(propertiesValue), "caption",
		"the `property` that names a node, or LABEL=PROPERTY for one label (repeatable); "+
			"tables and reports use name, title or the like by default")
	f.StringArray("via", nil,
		"let nodes with this `label` connect the others, without being members themselves (repeatable)")
	f.String("similarity", "",
		"with --via, link the nodes that share neighbours, by this `measure`: count, jaccard or cosine; "+
			"none never does")
	f.Int("top-k", 0, "with --via, link each node to this `number` of its most similar nodes; 10 with --similarity")
	f.StringArray("type-weight", nil,
		"multiply the weight of a type's relationships, as `TYPE=FACTOR` (repeatable)")
	f.Bool("directed", false, "keep the direction of edges; =false reads a directed file as undirected")
	FileFlags(f)
	f.String("max-memory", "",
		"refuse a graph that needs more memory than this `size`, such as 2GiB; "+
			"by default the container's or the machine's memory")
}

// AlgorithmFlags adds the flags that say what to run on a graph.
func AlgorithmFlags(f *pflag.FlagSet) {
	defaults := DefaultJob().Algorithm
	f.String("algorithm", defaults.Name, "the algorithm's `name`; see venn algorithms")
	f.StringArray("param", nil, "a parameter of the algorithm, as `name=value` (repeatable)")
	f.Int64("seed", defaults.Seed, "the random seed; the same `number` gives the same result")
	f.Int("workers", 0, "the `number` of threads, by default one per core; it never changes the result")
	f.Int("min-size", defaults.MinSize, "leave out communities with fewer than this `number` of members")
	f.Int("max-size", 0, "cut communities, those of level 0 with --levels, to at most this `number` of members")
	f.Int("communities", 0, "find this `number` of communities, or the nearest possible")
	f.String("levels", "", "find nested levels of communities, at most this `number` (1 to 32), or auto for up to 8")
	f.String("initial", "", "start from the partition in this `file`, which has one community per line")
	f.String("initial-property", "", "start from the partition in this node `property`")
}

// LevelFlag adds the flag that picks one level of a result, for the commands that show one.
func LevelFlag(f *pflag.FlagSet) {
	f.Int("level", 0, "show only the level with this `number`, where 0 is the finest; a write stores every level")
}

// TruthFlags adds the flags that give the ground truth.
func TruthFlags(f *pflag.FlagSet) {
	f.String("truth", "", "score the result against the ground truth in this `file`, which has one community per line")
	f.String("truth-property", "",
		"score the result against the ground truth in this node `property`, which holds a community or a list of them")
}

// LeaseFlags adds the flags of every command that changes a job's result.
func LeaseFlags(f *pflag.FlagSet) {
	defaults := DefaultJob().Write
	f.Bool("dry-run", false, "show what would change, and change nothing")
	f.Int("batch-size", defaults.BatchSize,
		"the largest `number` of nodes and relationships to change in one transaction")
	f.Bool("atomic", false, "make all changes in one transaction, however large")
	f.Bool("wait", false, "if another run is writing this job, wait for it instead of failing")
	f.Duration("lease", defaults.Lease, "the `time` for which a run that has crashed keeps the job locked")
}

// WriteFlags adds the flags that say what to write, including those of LeaseFlags.
func WriteFlags(f *pflag.FlagSet) {
	defaults := DefaultJob().Write
	f.String("write", defaults.Mode,
		"`what` to write: properties (on each node), relationships (to community nodes) or both")
	f.String("prefix", defaults.Prefix,
		"the `start` of the property names, which end in Id, Ids and Coefficients")
	f.String("community-label", defaults.CommunityLabel, "the `label` of community nodes")
	f.String("membership-type", defaults.MembershipType, "the `type` of relationships from members to communities")
	f.String("overlap-type", defaults.OverlapType, "the `type` of relationships between communities that overlap")
	f.String("parent-type", defaults.ParentType,
		"with --levels, the `type` of relationships from communities to their parents")
	f.Bool("fresh", false, "compute from scratch, instead of starting from the stored result")
	f.Bool("replace", false, "erase the job's stored result if it was computed from another source")
	f.Bool("allow-empty", false, "store a result that has no community, which erases the previous one")
	LeaseFlags(f)
}

// ListenFlag adds the flag that says where the service listens.
func ListenFlag(f *pflag.FlagSet) {
	f.String("listen", defaultListen, "the `address` of the HTTP API; any but a loopback address needs VENN_TOKEN")
}
