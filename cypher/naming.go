package cypher

// This file has the reads that tell what the nodes of several labels are called.

// LabelKey is a label, and the property that identifies its nodes. The property is empty
// if they go by element id.
type LabelKey struct{ Label, Property string }

// KeysByLabel reads the keys of those nodes of a page that still have one of the labels.
//
// A node goes by the first entry of keys whose label it has. Failing that, it goes by its
// first label in alphabetical order, or "", and by the property otherwise. The columns are
// the node's id, that label, the key, and the element id. The element id is empty text for
// a node that has a key, unless withElementIDs is set.
func KeysByLabel(labels []string, keys []LabelKey, otherwise string, withElementIDs bool) Columns {
	ranked := make([][]string, len(keys))
	for i, key := range keys {
		ranked[i] = []string{key.Label, key.Property}
	}
	match := eachNode
	if len(labels) > 0 {
		match += " AND n" + anyOf(labels)
	}
	const firstLabel = "reduce(first = head(has), label IN has | CASE WHEN label < first THEN label ELSE first END)"
	match = lines(
		match,
		"WITH i, n, labels(n) AS has",
		"WITH i, n, coalesce(head([entry IN $ranked WHERE entry[0] IN has]),",
		"  [coalesce("+firstLabel+", ''), $otherwise]) AS chosen",
		"WITH i, n, chosen[0] AS label, CASE WHEN chosen[1] <> '' THEN n[toString(chosen[1])] END AS value",
		"WITH i, n, label, "+asKey("value")+" AS key",
	)
	elementID := "CASE WHEN key IS NULL THEN elementId(n) ELSE '' END"
	if withElementIDs {
		elementID = "elementId(n)"
	}
	return Columns{
		match:  match,
		values: []string{"i", "label", orMissing("key"), elementID},
		params: Params{"ranked": ranked, "otherwise": otherwise},
	}
}

// NodeLabels reads the id and the list of labels of a page of nodes.
func NodeLabels() Columns {
	return Columns{match: eachNode, values: []string{"i", "labels(n)"}}
}

// PropertyNames reads the id and the list of property names of a page of nodes.
func PropertyNames() Columns {
	return Columns{match: eachNode, values: []string{"i", "keys(n)"}}
}
