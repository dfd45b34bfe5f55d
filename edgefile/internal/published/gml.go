package published

import (
	"errors"
	"fmt"
	"html"
	"regexp"
	"strings"
)

// gmlParser reads GML, which is nested lists of keys and values:
//
//	graph [ directed 1 node [ id 1 label "a" ] edge [ source 1 target 1 ] ]
type gmlParser struct {
	*nodeTable
	rest     string // what has not been read of the current line
	graphs   int
	directed bool
}

// token is a key, a value or a bracket. A bracket in quotes is a value.
type token struct {
	text   string
	quoted bool
}

var (
	endOfFile    = token{}
	openBracket  = token{text: "["}
	closeBracket = token{text: "]"}

	// htmlEntity is how GML escapes characters in a quoted value.
	htmlEntity = regexp.MustCompile(`&#?\w+;`)

	errTruncated = errors.New("the file ends within a list or a text, so it is cut short; " +
		"fetch it again, or close the [ or the quote")
)

// listKind tells the lists that make up the graph from all others, such as a node's graphics, which are skipped.
type listKind int

const (
	otherList listKind = iota
	graphList
	nodeList
	edgeList
)

const keyValueAdvice = "give each key one value, with quotes around a text"

func parseGML(r *reader) error {
	p := &gmlParser{nodeTable: newNodeTable(r)}
	if _, err := p.readList(otherList, 0); err != nil {
		return err
	}

	// The key "directed" may come after the edges, so it is applied last.
	r.doc.Directed = p.directed
	for i := range r.doc.Edges {
		r.doc.Edges[i].Directed = p.directed
	}

	if err := p.checkEdgeEnds(); err != nil {
		return err
	}
	return p.chooseNames("label", "name")
}

// nextToken returns the next token, or endOfFile. It skips comments, which run from # to the end of the line.
func (p *gmlParser) nextToken() (token, error) {
	p.rest = strings.TrimLeft(p.rest, " \t")
	if p.rest == "" || p.rest[0] == '#' {
		var more bool
		p.rest, more = p.nextLine("#")
		if !more {
			return endOfFile, nil
		}
	}
	if p.rest[0] == '"' {
		return p.readQuoted()
	}

	end := strings.IndexAny(p.rest, " \t[]\"")
	if end < 0 {
		end = len(p.rest)
	} else if end == 0 { // a bracket is a token by itself
		end = 1
	}
	t := token{text: p.rest[:end]}
	p.rest = p.rest[end:]
	p.holdUntilNextElement(end + 1)
	return t, p.step()
}

// readQuoted reads a quoted value, in which a line end stands for a space.
func (p *gmlParser) readQuoted() (token, error) {
	var text strings.Builder
	for rest, more := p.rest[1:], true; more && text.Len() < maxLine; rest, more = p.nextLine("") {
		inside, after, closed := strings.Cut(rest, `"`)
		p.holdUntilNextElement(len(inside) + 1)
		text.WriteString(inside)
		if closed {
			p.rest = after
			return token{text: htmlEntity.ReplaceAllStringFunc(text.String(), html.UnescapeString), quoted: true}, nil
		}
		text.WriteByte(' ')
	}
	return token{}, errTruncated
}

// readList reads to the end of a list, and returns those of its values that are not lists. The list at depth 0 is the
// file itself, which has no brackets.
func (p *gmlParser) readList(kind listKind, depth int) (attributes, error) {
	if depth > maxDepth {
		return nil, fmt.Errorf("lists are nested over %d deep, which is the limit; check that this is the right file",
			maxDepth)
	}

	attrs := attributes{}
	for {
		key, err := p.nextToken()
		switch {
		case err != nil:
			return nil, err
		case key == endOfFile && depth > 0:
			return nil, errTruncated
		case key == endOfFile, key == closeBracket && depth > 0:
			return attrs, nil
		case !key.isKey():
			return nil, fmt.Errorf("%.40q stands where a key should; %s", key.text, keyValueAdvice)
		}

		if err := p.readValue(key.text, attrs, kind, depth); err != nil {
			return nil, err
		}
	}
}

// isKey reports whether a token can be a key: it is not a string, a bracket or a number.
func (t token) isKey() bool {
	return !t.quoted && t != openBracket && t != closeBracket && !strings.ContainsAny(t.text[:1], "0123456789+-.")
}

// readValue reads the value of a key in a list of the given kind and depth. A plain value goes into attrs.
func (p *gmlParser) readValue(key string, attrs attributes, kind listKind, depth int) error {
	value, err := p.nextToken()
	if err != nil {
		return err
	}

	name := strings.ToLower(key)
	_, repeated := attrs[name]
	switch {
	case value == endOfFile:
		return errTruncated
	case value == closeBracket:
		return fmt.Errorf("the key %.40q has no value; %s", key, keyValueAdvice)
	case value == openBracket:
		return p.readNestedList(kindOfList(name, kind, depth), depth+1)
	case repeated && kind == edgeList && (name == "source" || name == "target"):
		return fmt.Errorf("an edge has a second %s; give each edge a list of its own", name)
	case !repeated: // GML writes several values as a repeated key, and the first one counts
		attrs[name] = value.text
	}
	return nil
}

// kindOfList returns the kind of the list that has the given key in its parent.
func kindOfList(key string, parent listKind, parentDepth int) listKind {
	switch {
	case parentDepth == 0 && key == "graph":
		return graphList
	case parent == graphList && key == "node":
		return nodeList
	case parent == graphList && key == "edge":
		return edgeList
	}
	return otherList
}

// readNestedList reads a list whose opening bracket has been read, and records the node or edge that it describes.
func (p *gmlParser) readNestedList(kind listKind, depth int) error {
	if kind == graphList {
		p.graphs++
		if p.graphs > 1 {
			return errSecondGraph
		}
	}

	attrs, err := p.readList(kind, depth)
	if err != nil {
		return err
	}

	switch kind {
	case nodeList:
		id := attrs["id"]
		delete(attrs, "id")
		return p.declare(id, attrs)
	case edgeList:
		return p.addEdgeByIDs(attrs["source"], attrs["target"], p.weightOf(attrs), false)
	case graphList:
		p.directed, err = parseDirected(attrs["directed"], false)
	}
	return err
}
