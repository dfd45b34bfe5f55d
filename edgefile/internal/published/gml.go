package published

import (
	"errors"
	"fmt"
	"html"
	"regexp"
	"strings"
)

// gml reads nested lists of keys and values: graph [ node [ id 1 ] edge [ source 1 target 1 ] ].
type gml struct {
	*roster
	rest     string // of the line
	graphs   int
	directed bool
}

type token struct {
	text   string
	quoted bool
}

var (
	opening, closing = token{text: "["}, token{text: "]"}
	entity           = regexp.MustCompile(`&#?\w+;`)
	errCutShort      = errors.New("the file ends within a list or a text, so it is cut short; fetch it again, or close the [ or the quote")
)

// token returns the zero token at the end of the file.
func (g *gml) token() (t token, err error) {
	if g.rest = strings.TrimLeft(g.rest, " \t"); g.rest == "" || g.rest[0] == '#' {
		var more bool
		if g.rest, more = g.next("#"); !more {
			return t, nil
		}
	}
	if g.rest[0] == '"' {
		return g.text()
	}
	end := strings.IndexAny(g.rest, " \t[]\"")
	if end < 0 {
		end = len(g.rest)
	}
	t.text, g.rest = g.rest[:max(end, 1)], g.rest[max(end, 1):]
	return t, g.step()
}

// text reads a quoted value, in which a line end stands for a space.
func (g *gml) text() (token, error) {
	var text strings.Builder
	for rest, more := g.rest[1:], true; more && text.Len() < maxLine; rest, more = g.next("") {
		inside, after, closed := strings.Cut(rest, `"`)
		text.WriteString(inside)
		if closed {
			g.rest = after
			return token{entity.ReplaceAllStringFunc(text.String(), html.UnescapeString), true}, nil
		}
		text.WriteByte(' ')
	}
	return token{}, errCutShort
}

// list reads up to the end of a list, which is the file's at depth 0, and returns its plain values.
// The parent is the key of the list, if that is the graph.
func (g *gml) list(parent string, depth int) (attributes, error) {
	if depth > maxDepth {
		return nil, fmt.Errorf("lists are nested over %d deep, which is the limit; check that this is the right file", maxDepth)
	}
	has := attributes{}
	for {
		key, err := g.token()
		switch {
		case err != nil:
			return nil, err
		case key == token{} && depth > 0:
			return nil, errCutShort
		case key == token{}, key == closing && depth > 0:
			return has, nil
		case key.quoted || key == opening || key == closing || strings.ContainsAny(key.text[:1], "0123456789+-."):
			return nil, fmt.Errorf("%.40q stands where a key should; give each key one value, with quotes around a text", key.text)
		}
		name := strings.ToLower(key.text)
		value, err := g.token()
		switch _, twice := has[name]; {
		case err != nil:
		case value == token{}:
			err = errCutShort
		case value == closing:
			err = fmt.Errorf("the key %.40q has no value; give each key one value, with quotes around a text", key.text)
		case value == opening:
			err = g.nested(parent, name, depth)
		case twice && parent == "edge" && (name == "source" || name == "target"):
			err = fmt.Errorf("an edge has a second %s; give each edge a list of its own", name)
		case !twice: // a repeated key is how a list of values is written
			has[name] = value.text
		}
		if err != nil {
			return nil, err
		}
	}
}

func (g *gml) nested(parent, key string, depth int) error {
	isGraph, inGraph := depth == 0 && key == "graph", parent == "graph" && (key == "node" || key == "edge")
	if !isGraph && !inGraph {
		key = ""
	}
	if isGraph {
		if g.graphs++; g.graphs > 1 {
			return errSecondGraph
		}
	}
	has, err := g.list(key, depth+1)
	switch {
	case err != nil:
		return err
	case key == "node":
		id := has["id"]
		delete(has, "id")
		return g.declare(id, has)
	case key == "edge":
		return g.link(has["source"], has["target"], g.weightOf(has), false)
	case key == "graph":
		g.directed, err = flag(has["directed"], false)
	}
	return err
}

var errSecondGraph = errors.New("a second graph begins here; put each in a file of its own")

// flag reads a statement of direction, which may be empty.
func flag(text string, usual bool) (directed bool, err error) {
	switch strings.ToLower(text) {
	case "":
		return usual, nil
	case "1", "true", "directed":
		return true, nil
	case "0", "false", "undirected":
		return false, nil
	}
	return false, fmt.Errorf("the direction is given as %.40q; write 1 or 0 in GML, and in GraphML directed or undirected for a graph and true or false for an edge", text)
}

func parseGML(r *reader) error {
	g := &gml{roster: newRoster(r)}
	if _, err := g.list("", 0); err != nil {
		return err
	}
	r.doc.Directed = g.directed // which may stand after the edges
	for i := range r.doc.Edges {
		r.doc.Edges[i].Directed = g.directed
	}
	if err := g.checkEnds(); err != nil {
		return err
	}
	return g.name("label", "name")
}
