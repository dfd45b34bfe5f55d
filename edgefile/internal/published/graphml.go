package published

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// lineStream gives the lines of a file back as bytes, now in UTF-8.
type lineStream struct {
	*reader
	rest string
}

func (s *lineStream) Read(p []byte) (int, error) {
	if s.rest == "" {
		text, number := s.Next()
		if number == 0 || s.step() != nil {
			return 0, io.EOF
		}
		s.rest = text + "\n"
	}
	n := copy(p, s.rest)
	s.rest = s.rest[n:]
	return n, nil
}

// element is an open element. Only those that GraphML gives a meaning have a kind.
type element struct {
	kind     string
	attrs    []xml.Attr
	has      attributes // of a node, an edge or a key
	text     []byte     // of data, a default or a label
	directed bool       // the default of the graph that it is in
	foreign  bool       // it is within data, where other vocabularies have their own node and edge
}

func (e *element) attr(name string) string {
	if at := slices.IndexFunc(e.attrs, func(a xml.Attr) bool { return a.Name.Local == name }); at >= 0 {
		return e.attrs[at].Value
	}
	return ""
}

// graphML reads nodes and edges at any depth, so nested graphs become one.
type graphML struct {
	*roster
	open     []*element
	keys     map[string]string     // the name of an attribute, by the id of its key
	defaults map[string]attributes // for "node" and "edge"
	graphs   int
}

var (
	declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding=["']([^"']+)`)
	serialID         = regexp.MustCompile(`^n\d+(::n\d+)*$`)
)

func parseGraphML(r *reader) error {
	if m := declaredEncoding.FindStringSubmatch(r.Head()); m != nil && !strings.HasPrefix(strings.ToLower(m[1]), "utf") {
		if r.stopped = r.Expect(m[1]); r.stopped != nil {
			return r.stopped
		}
	}
	g := &graphML{roster: newRoster(r), open: []*element{{}}, keys: map[string]string{}, defaults: map[string]attributes{"node": {}, "edge": {}}}
	decoder := xml.NewDecoder(&lineStream{reader: r})
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for {
		t, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return g.finish()
		}
		r.line, _ = decoder.InputPos()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return fmt.Errorf("this is not well-formed XML (%.100s); correct it, or if it is cut short fetch it again", syntax.Msg)
		}
		switch t := t.(type) {
		case xml.StartElement:
			err = g.start(t)
		case xml.EndElement:
			err = g.end()
		case xml.CharData:
			if e := g.open[len(g.open)-1]; e.kind == "data" || e.kind == "default" || e.kind == "NodeLabel" {
				e.text = append(e.text, t...)
			}
		}
		if err = cmp.Or(err, r.step()); err != nil {
			return err
		}
	}
}

func (g *graphML) start(t xml.StartElement) (err error) {
	parent := g.open[len(g.open)-1]
	e := &element{kind: t.Name.Local, attrs: t.Attr, directed: parent.directed, foreign: parent.foreign || parent.kind == "data"}
	if e.foreign && e.kind != "NodeLabel" { // which is where yEd keeps a name
		e.kind = ""
	}
	switch g.open = append(g.open, e); {
	case len(g.open) > maxDepth+1:
		return fmt.Errorf("elements are nested over %d deep, which is the limit; check that this is the right file", maxDepth)
	case len(g.open) == 2 && e.kind != "graphml":
		return fmt.Errorf("this XML is <%.40s>, not GraphML; export it as GraphML, GML or an edge list", e.kind)
	}
	switch e.kind {
	case "hyperedge":
		return errors.New("a hyperedge cannot be read; replace it by edges between its ends")
	case "graph":
		if parent.kind == "graphml" {
			if g.graphs++; g.graphs > 1 {
				return errSecondGraph
			}
		}
		e.directed, err = flag(e.attr("edgedefault"), e.directed)
	case "key":
		e.has = attributes{}
	case "node", "edge":
		e.has = maps.Clone(g.defaults[e.kind])
	}
	return err
}

// set gives a value to the innermost open node, edge or key.
func (g *graphML) set(name string, text []byte) {
	for _, e := range slices.Backward(g.open) {
		if value := strings.TrimSpace(string(text)); e.has != nil && value != "" {
			e.has[name] = value
		}
		if e.has != nil || e.kind == "graph" {
			return
		}
	}
}

func (g *graphML) end() error {
	e := g.open[len(g.open)-1]
	g.open = g.open[:len(g.open)-1]
	switch e.kind {
	case "default":
		g.set("default", e.text)
	case "NodeLabel":
		g.set("label", e.text)
	case "data":
		g.set(cmp.Or(g.keys[e.attr("key")], strings.ToLower(e.attr("key"))), e.text)
	case "key":
		name := strings.ToLower(cmp.Or(e.attr("attr.name"), e.attr("id")))
		g.keys[e.attr("id")] = name
		for kind, defaults := range g.defaults {
			// Every node and edge copies the defaults, so only those that can matter are kept.
			if usual := e.has["default"]; usual != "" && slices.Contains([]string{kind, "all", ""}, e.attr("for")) &&
				(slices.Contains([]string{"weight", "value"}, name) || strings.EqualFold(name, g.opt.Weight) || strings.EqualFold(name, g.opt.Name)) {
				defaults[name] = usual
			}
		}
	case "node":
		return g.declare(e.attr("id"), e.has)
	case "edge":
		directed, err := flag(e.attr("directed"), e.directed)
		if err != nil {
			return err
		}
		return g.link(e.attr("source"), e.attr("target"), g.weightOf(e.has), directed)
	}
	return nil
}

func (g *graphML) finish() error {
	if g.graphs == 0 {
		return errors.New("there is no <graph>; check that this is the right file")
	}
	if err := g.checkEnds(); err != nil {
		return err
	}
	// NetworkX and Gephi keep a node's name as its id. igraph, yEd and APOC make up n0, n1 and so on.
	if slices.ContainsFunc(g.ids, func(id string) bool { return !serialID.MatchString(id) }) {
		return g.name()
	}
	return g.name("name", "label")
}
