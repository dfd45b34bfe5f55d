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

// graphMLParser reads GraphML. It takes nodes and edges at any depth, so nested graphs become one. An attribute is
// declared by a <key>, which gives it an id, a name and perhaps a <default>, and is set by a <data> with that id.
type graphMLParser struct {
	*nodeTable
	open     []*element            // from the outside in, starting with a placeholder for the document
	keyNames map[string]string     // the name of each attribute, by the id of its key
	defaults map[string]attributes // for "node" and for "edge"
	graphs   int                   // at the top level
}

// element is an XML element whose end has not been read yet.
type element struct {
	kind     string // its local name, or empty if it is to be ignored
	xmlAttrs []xml.Attr
	values   attributes // of a node, an edge or a key; nil for other elements
	text     []byte     // of data, a default or a label
	directed bool       // the default direction in the graph that holds it
	inData   bool       // it is within <data>, where other vocabularies have their own <node> and <edge>
}

// attr returns the value of an XML attribute, or an empty string.
func (e *element) attr(name string) string {
	for _, a := range e.xmlAttrs {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// yEdLabel is the element within <data> in which yEd keeps a node's name.
const yEdLabel = "NodeLabel"

var (
	declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding=["']([^"']+)`)
	// generatedID matches the ids that igraph, yEd and APOC make up: n0, n1, and n0::n1 in a nested graph.
	generatedID = regexp.MustCompile(`^n\d+(::n\d+)*$`)
)

// lineStream turns the decoded lines of a file back into a stream of bytes, for the XML decoder.
type lineStream struct {
	*reader
	rest string // what has not been read of the current line
}

func (s *lineStream) Read(p []byte) (int, error) {
	if s.rest == "" {
		text, number := s.Next()
		if number == 0 || s.step() != nil {
			return 0, io.EOF // Format.Read reports the cause, if there is one
		}
		s.rest = text + "\n"
	}

	n := copy(p, s.rest)
	s.rest = s.rest[n:]
	s.holdUntilNextElement(n)
	return n, s.abortErr
}

// newXMLDecoder returns a decoder for the file, which honours the encoding that the XML declaration names.
func newXMLDecoder(r *reader) (*xml.Decoder, error) {
	match := declaredEncoding.FindStringSubmatch(r.Head())
	if match != nil && !strings.HasPrefix(strings.ToLower(match[1]), "utf") {
		r.abortErr = r.SetEncoding(match[1])
		if r.abortErr != nil {
			return nil, r.abortErr
		}
	}

	decoder := xml.NewDecoder(&lineStream{reader: r})
	// The lines are in UTF-8 already, whatever the declaration says.
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	return decoder, nil
}

func parseGraphML(r *reader) error {
	decoder, err := newXMLDecoder(r)
	if err != nil {
		return err
	}
	p := &graphMLParser{
		nodeTable: newNodeTable(r),
		open:      []*element{{}},
		keyNames:  map[string]string{},
		defaults:  map[string]attributes{"node": {}, "edge": {}},
	}

	for {
		t, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return p.finish()
		}
		r.line, _ = decoder.InputPos()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return fmt.Errorf("this is not well-formed XML (%.100s); correct it, or if it is cut short fetch it again",
				syntax.Msg)
		}
		if err != nil {
			return err
		}

		if err := p.handle(t); err != nil {
			return err
		}
		if err := r.step(); err != nil {
			return err
		}
	}
}

// innermost returns the element that was opened last.
func (p *graphMLParser) innermost() *element {
	return p.open[len(p.open)-1]
}

func (p *graphMLParser) handle(t xml.Token) error {
	switch t := t.(type) {
	case xml.StartElement:
		return p.startElement(t)
	case xml.EndElement:
		return p.endElement()
	case xml.CharData:
		e := p.innermost()
		if e.kind == "data" || e.kind == "default" || e.kind == yEdLabel {
			e.text = append(e.text, t...)
		}
	}
	return nil
}

func (p *graphMLParser) startElement(t xml.StartElement) (err error) {
	parent := p.innermost()
	e := &element{
		kind:     t.Name.Local,
		xmlAttrs: t.Attr,
		directed: parent.directed,
		inData:   parent.inData || parent.kind == "data",
	}
	if e.inData && e.kind != yEdLabel {
		e.kind = ""
	}
	p.open = append(p.open, e)

	depth := len(p.open) - 1
	if depth > maxDepth {
		return fmt.Errorf("elements are nested over %d deep, which is the limit; check that this is the right file",
			maxDepth)
	}
	if depth == 1 && e.kind != "graphml" {
		return fmt.Errorf("this XML is <%.40s>, not GraphML; export it as GraphML, GML or an edge list", e.kind)
	}

	switch e.kind {
	case "hyperedge":
		return errors.New("a hyperedge cannot be read; replace it by edges between its ends")
	case "graph":
		if parent.kind == "graphml" {
			p.graphs++
		}
		if p.graphs > 1 {
			return errSecondGraph
		}
		e.directed, err = parseDirected(e.attr("edgedefault"), e.directed)
	case "key":
		e.values = attributes{}
	case "node", "edge":
		e.values = maps.Clone(p.defaults[e.kind])
	}
	return err
}

func (p *graphMLParser) endElement() error {
	e := p.innermost()
	p.open = p.open[:len(p.open)-1]

	switch e.kind {
	case "default":
		p.setValue("default", e.text)
	case yEdLabel:
		p.setValue("label", e.text)
	case "data":
		key := e.attr("key")
		name := cmp.Or(p.keyNames[key], strings.ToLower(key)) // an undeclared key is its own name
		p.setValue(name, e.text)
	case "key":
		p.declareKey(e)
	case "node":
		return p.declare(e.attr("id"), e.values)
	case "edge":
		directed, err := parseDirected(e.attr("directed"), e.directed)
		if err != nil {
			return err
		}
		return p.addEdgeByIDs(e.attr("source"), e.attr("target"), p.weightOf(e.values), directed)
	}
	return nil
}

// setValue gives a value to the innermost open node, edge or key. It drops blank values, and those of a graph.
func (p *graphMLParser) setValue(name string, text []byte) {
	value := strings.TrimSpace(string(text))
	if value == "" {
		return
	}

	for _, e := range slices.Backward(p.open) {
		if e.kind == "graph" {
			return
		}
		if e.values != nil {
			e.values[name] = value
			return
		}
	}
}

// declareKey records the name and the default value of an attribute.
func (p *graphMLParser) declareKey(key *element) {
	name := strings.ToLower(cmp.Or(key.attr("attr.name"), key.attr("id")))
	p.keyNames[key.attr("id")] = name

	// Every node and edge gets a copy of the defaults, so only those that can be a weight or the chosen name are kept.
	isWeight := name == "weight" || name == "value" || strings.EqualFold(name, p.opt.Weight)
	isName := strings.EqualFold(name, p.opt.Name)
	value := key.values["default"]
	if value == "" || (!isWeight && !isName) {
		return
	}

	scope := key.attr("for")
	for kind, defaults := range p.defaults {
		if scope == kind || scope == "all" || scope == "" {
			defaults[name] = value
		}
	}
}

// finish checks the graph at the end of the file, and names its nodes.
func (p *graphMLParser) finish() error {
	if p.graphs == 0 {
		return errors.New("there is no <graph>; check that this is the right file")
	}
	if err := p.checkEdgeEnds(); err != nil {
		return err
	}

	// NetworkX and Gephi keep a node's name as its id, so an attribute names the nodes only if all ids are made up.
	idsAreNames := slices.ContainsFunc(p.ids, func(id string) bool { return !generatedID.MatchString(id) })
	if idsAreNames {
		return p.keepIDs()
	}
	return p.chooseNames("name", "label")
}
