package edgefile

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
	"github.com/venngraph/venn/edgefile/internal/columns"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/progress"
)

// nodeRows names the nodes of a file from apoc.export.csv.all. That has a row for each node and then one for each
// relationship, which gives its ends by their ids:
//
//	_id,_labels,name,_start,_end,_type
//	0,:Person,Ada,,,
//	,,,0,1,KNOWS
type nodeRows struct {
	idColumn    int
	nameColumns []int // a node's name is in the first of them that it has a value in
	chosen      string
	nameOf      map[string]string // by id
	bytes       int64             // of that map
}

// newNodeRows returns nil unless a header is APOC's. chosen is Options.NodeName.
func newNodeRows(header []string, chosen string) (*nodeRows, error) {
	first, end, found := columns.NodeColumns(header)
	if !found {
		return nil, nil
	}
	n := &nodeRows{idColumn: first, chosen: chosen, nameOf: map[string]string{}}

	properties := slices.Clone(header[:end])
	properties[first] = ""
	if chosen == "" {
		for _, title := range []string{"name", "title"} {
			if column := columns.Find(properties, title); column != columns.None {
				n.nameColumns = append(n.nameColumns, column)
			}
		}
		return n, nil
	}

	column := columns.FindChosen(properties, chosen)
	switch {
	case chosen == "_id", column == columns.None && chosen == "id":
	case column == columns.None:
		return nil, fmt.Errorf("--node-name: no node has the property %q; %s",
			chosen, columns.Hint(chosen, header[first:end]))
	default:
		n.nameColumns = []int{column}
	}
	return n, nil
}

// addNodeRow adds the node of a row that has no ends, and reports whether there is one.
func (e *edgeList) addNodeRow(fields []string, number int) bool {
	id := e.nodeRows.take(fields)
	e.otherBytes = e.nodeRows.bytes
	if id != "" && !e.opt.Bipartite { // The row does not say which side its node is on.
		e.batch.add(id, "", 0, number)
	}
	return id != ""
}

// nameNodes replaces the ids of nodes that have rows of their own with their names, if that can be done.
func (e *edgeList) nameNodes(ctx context.Context) error {
	n := e.nodeRows
	if n == nil || len(n.nameColumns) == 0 || (len(n.nameOf) == 0 && n.chosen == "") {
		return nil
	}

	err := n.rename(e.nodeKeys)
	switch {
	case err == nil:
		var places []string
		for _, column := range n.nameColumns {
			places = append(places, describeColumn(e.Header, column))
		}
		progress.Log(ctx).Info("the nodes are named by " + strings.Join(places, " or "))
	case n.chosen == "":
		progress.Log(ctx).Info(fmt.Sprint("the nodes are named by their ids, since ", err))
	default:
		return fmt.Errorf("--node-name %s: %w; correct that, or use --node-name _id", n.chosen, err)
	}
	return nil
}

// take notes the name in a row that has no ends, and returns the node's id. That is empty if the row is no node.
func (n *nodeRows) take(fields []string) (id string) {
	const bytesPerEntry = 150 // in nameOf, and in the map that rename makes
	id = cell.At(fields, n.idColumn)
	hasLabels := strings.HasPrefix(cell.At(fields, n.idColumn+1), ":")
	if !cell.IsDigits(id) && !hasLabels { // such as a total that a spreadsheet has added
		return ""
	}
	for _, column := range n.nameColumns {
		if cell.At(fields, column) != "" {
			n.nameOf[strings.Clone(id)] = strings.Clone(fields[column])
			n.bytes += int64(bytesPerEntry + len(id) + len(fields[column]))
			break
		}
	}
	return id
}

// rename replaces the ids with names. It fails, and changes nothing, unless each node has a name of its own.
func (n *nodeRows) rename(keys []graph.Key) error {
	idOf := make(map[string]string, len(n.nameOf)) // by name
	for _, key := range keys {
		name := n.nameOf[key.Text]
		if name == "" {
			return fmt.Errorf("node %.*q has no name", maxEcho, key.Text)
		}
		if id, taken := idOf[name]; taken && id != key.Text {
			return fmt.Errorf("two nodes have the name %.*q", maxEcho, name)
		}
		idOf[name] = key.Text
	}

	for u, key := range keys {
		keys[u].Text = n.nameOf[key.Text]
	}
	return nil
}
