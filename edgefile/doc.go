// Package edgefile reads graphs from files, and reads and writes covers, which are sets of possibly overlapping
// communities.
//
// # Graphs
//
// [Read] returns the graph in a file, ready for the engine. [Count] only measures it, and [ReadList] returns its edges
// as they are written, for an import into a database. All three tell the format from the content:
//
//   - An edge list has one edge a line, separated by tabs, semicolons, bars, commas or spaces. The separator, any
//     header and the columns are detected from the titles and the values. The graph is undirected and unweighted
//     unless [Options] say otherwise.
//   - A Parquet file, or a folder of them, is read like an edge list with a header.
//   - GML, GraphML, Pajek and Matrix Market state their own direction and weights, and may have isolated nodes.
//
// Nodes are numbered in the order of their names (see [graph.Order]), so the order of a file's rows does not matter.
// Where a file is ambiguous, the reader does not guess: its error names the line, the cause and a fix. Errors call an
// option by its flag of the venn command, such as --source-column for [Options.SourceColumn].
//
// With [Options.Bipartite], the two columns are separate sets of names, and each node has its column's label.
// [CountSides] measures such a file.
//
// # Covers
//
// [WriteCover] writes one community a line, and [WriteCSV] and [WriteJSONL] one membership a line. [ReadCover] reads
// the first two forms, and the communities that other tools export. The methods of [Nodes] do the same for nodes that
// have labels or captions.
//
// # Any text file
//
// The path "-" is standard input. A file may be gzipped, and may be in UTF-8, UTF-16 or a code page. docs/files.md in
// the repository has the full rules.
package edgefile

// Where things are: edgefile.go has the entry points for graphs, which take edges from an edgeSource.
//
//   - edgelist.go is the source for edge lists, and parquet.go that for Parquet. They share table.go. sample.go and
//     layout.go turn the start of a text into rows, from which internal/columns decides the header and the columns.
//     spelling.go, halfrows.go, firstrow.go, apoc.go and networkx.go handle what particular tools write, and foreign.go
//     names the formats that are not read. For speed, plain.go splits the simplest rows, and batch.go passes many rows
//     at once to nametable.go, which numbers their nodes.
//   - document.go is the source for the other formats, which internal/published parses.
//   - sides.go keeps the two columns of a bipartite file apart.
//   - readcover.go reads covers. coverlayout.go finds any header, coverrows.go takes the rows below one, coverlines.go
//     takes a file without one, and collected.go holds their memberships. writecover.go writes covers. nodes.go names
//     their nodes, and formula.go escapes them for spreadsheets.
//   - fields.go splits and quotes the fields of edge lists and covers alike, and internal/cell reads their values.
