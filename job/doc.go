// Package job carries out one run: it reads a graph, finds its communities, summarises
// them and, if asked, writes them to Neo4j. The command line, the service and Go
// programs all start their runs here.
//
// Every entry point takes a [config.Run]. Begin with [config.DefaultJob], and set its
// source.
//
//   - [Detect] finds communities, and [Write] also stores them.
//   - [Around] finds the communities of one node.
//   - [Compare] runs several algorithms, and [Evaluate] measures communities from a file.
//   - [Estimate] says how much memory a run needs.
//   - [Report] gathers the content of an HTML report.
//   - [Import], [Status] and [Clean] load a file into Neo4j, list the jobs there, and remove one.
//
// A call opens a connection of its own if it needs one, and closes it before it returns.
// Calls share no state, so several can run at once.
//
// A call stops when its context ends or when the job's Timeout has passed, whichever
// comes first. The error for the timeout matches [context.DeadlineExceeded].
//
// # Files
//
// run.go has the state of a run and the checks that come before any work. The steps of
// a run are source.go, which reads the graph; hubs.go and via.go, which make the graph to
// cluster of it; known.go, which reads the ground truth and the initial partition;
// detect.go, which computes; describe.go, which measures; and naming.go, which reads
// what people call the nodes. The other entry points combine these steps, each in a file of its name.
package job
