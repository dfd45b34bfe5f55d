package config

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/venngraph/venn/internal/suggest"
	"github.com/venngraph/venn/internal/usage"
)

// file is a configuration file. It is decoded without viper, which would
// lower-case the names of query parameters and lose the line numbers.
type file struct {
	Neo4j  neo4j      `yaml:"neo4j"`
	Server Server     `yaml:"server"`
	Jobs   []Standing `yaml:"jobs"`

	path  string
	lines map[string]int // of each key, by its path, such as jobs[0].source.key
}

type neo4j struct {
	URI             string `yaml:"uri"`
	Username        string `yaml:"username"`
	Password        string `yaml:"password"`
	PasswordFile    string `yaml:"passwordFile"`
	BearerTokenFile string `yaml:"bearerTokenFile"`
	Database        string `yaml:"database"`
	CAFile          string `yaml:"caFile"`
	ClientCert      string `yaml:"clientCert"`
	ClientKey       string `yaml:"clientKey"`
}

func (r *reader) readFile(path string) (f file, err error) {
	text, err := r.read(path)
	if err != nil {
		return f, usage.Errorf("--config: %w", err)
	}
	f = file{Server: DefaultServer(), path: path, lines: map[string]int{}}
	if err := f.decode(text); err != nil {
		return f, usage.Errorf("%s, %s", path, strings.TrimPrefix(strings.TrimPrefix(err.Error(), "yaml: "), "unmarshal errors:\n  "))
	}
	paths := []*string{&f.Neo4j.PasswordFile, &f.Neo4j.BearerTokenFile, &f.Neo4j.CAFile, &f.Neo4j.ClientCert, &f.Neo4j.ClientKey,
		&f.Server.TokenFile, &f.Server.TLSCert, &f.Server.TLSKey}
	for i, job := range f.Jobs {
		if slices.ContainsFunc(f.Jobs[:i], func(other Standing) bool { return other.Name == job.Name }) {
			return f, f.errorAt(fmt.Sprintf("jobs[%d].name", i), "there are two jobs named %q; rename one", job.Name)
		}
		paths = append(paths, &f.Jobs[i].Source.File, &f.Jobs[i].Algorithm.Initial, &f.Jobs[i].Truth)
	}
	for _, p := range paths {
		if *p != "" && *p != "-" && !filepath.IsAbs(*p) {
			*p = filepath.Join(filepath.Dir(path), *p)
		}
	}
	return f, nil
}

func (f *file) decode(text string) error {
	decoder := yaml.NewDecoder(bytes.NewBufferString(text))
	var root, second yaml.Node
	if err := decoder.Decode(&root); errors.Is(err, io.EOF) {
		return nil
	} else if err != nil {
		return explain(err, text)
	}
	if err := decoder.Decode(&second); !errors.Is(err, io.EOF) && (err != nil || second.Content[0].Tag != "!!null") {
		return errors.New("there is a second YAML document; take out the --- between them")
	}
	if line := tooDeep(&root, maxDepth); line > 0 {
		return fmt.Errorf("line %d: values are nested over %d deep, which is the limit; check that this is the right file", line, maxDepth)
	}
	if err := f.checkShape(root.Content[0], reflect.TypeFor[file](), "the file"); err != nil {
		return err
	}
	return root.Decode(f)
}

// slips are what editors and web pages leave in YAML, and its parser does not name.
var slips = []struct {
	pattern *regexp.Regexp
	fix     string
}{
	{regexp.MustCompile("^```"), "this is a Markdown fence; take it out"},
	{regexp.MustCompile(`^ *\t\s*[^\s#]`), "this is indented with a tab; use spaces"},
	{regexp.MustCompile(`^[ -]*(\w+:)?\x{a0}`), "this has a no-break space, as text from a web page can; type it again"},
	{regexp.MustCompile(`"[A-Za-z]:\\[^\\]`), "a backslash within double quotes is an escape; put single quotes around a Windows path"},
}

// explain adds the likely cause to an error of syntax. It does not quote the text, which may be secret.
func explain(err error, text string) error {
	for i, line := range strings.Split(text, "\n") {
		for _, slip := range slips {
			if slip.pattern.MatchString(line) {
				return fmt.Errorf("line %d: %s (%w)", i+1, slip.fix, err)
			}
		}
	}
	return err
}

const maxDepth = 64

// tooDeep returns the line of a value that is over depth levels below node, or 0.
func tooDeep(node *yaml.Node, depth int) (line int) {
	if depth < 0 {
		return node.Line
	}
	for _, below := range node.Content {
		line = cmp.Or(line, tooDeep(below, depth-1))
	}
	return line
}

// keys returns the type under each key of a struct.
func keys(t reflect.Type) map[string]reflect.Type {
	all := map[string]reflect.Type{}
	for field := range t.Fields() {
		if tag := field.Tag.Get("yaml"); tag == ",inline" {
			maps.Copy(all, keys(field.Type))
		} else if tag != "-" && tag != "" {
			all[tag] = field.Type
		}
	}
	return all
}

// note records the lines of a value and of its keys.
func (f *file) note(node *yaml.Node, path string) {
	if f.lines[path] == 0 {
		f.lines[path] = node.Line
	}
	for i := 0; node.Kind == yaml.MappingNode && i < len(node.Content); i += 2 {
		f.lines[strings.TrimPrefix(path+"."+node.Content[i].Value, "the file.")] = node.Content[i].Line
	}
}

// errorAt returns a usage error with the line of a key, or else of the nearest key above it.
func (f *file) errorAt(key, format string, args ...any) error {
	for f.lines[key] == 0 && strings.Contains(key, ".") {
		key = key[:strings.LastIndex(key, ".")]
	}
	place := f.path
	if f.lines[key] > 0 {
		place += fmt.Sprintf(", line %d", f.lines[key])
	}
	return usage.Errorf("%s: %w", place, fmt.Errorf(format, args...))
}

// checkShape names the key and the line of a mistake. It never quotes a value,
// which could be a password. The target of an alias is checked where it stands.
func (f *file) checkShape(node *yaml.Node, t reflect.Type, path string) error {
	wrong := func(want string) error { return fmt.Errorf("line %d: %s must be %s", node.Line, path, want) }
	f.note(node, path)
	switch {
	case node.Tag == "!!null" || node.Kind == yaml.AliasNode:
	case t.Kind() == reflect.Struct && node.Kind != yaml.MappingNode:
		return wrong("lines of key: value")
	case t.Kind() == reflect.Struct:
		known := keys(t)
		for pair := range slices.Chunk(node.Content, 2) {
			key := pair[0].Value
			if pair[0].Tag == "!!merge" {
				continue
			}
			if known[key] == nil {
				return fmt.Errorf("line %d: %s has no key %q; %s", pair[0].Line, path, key, suggest.Hint(key, slices.Collect(maps.Keys(known))))
			}
			if err := f.checkShape(pair[1], known[key], strings.TrimPrefix(path+"."+key, "the file.")); err != nil {
				return err
			}
		}
	case t == reflect.TypeFor[[]Standing]():
		if node.Kind != yaml.SequenceNode {
			return wrong("a list, each job starting with a dash")
		}
		for i, item := range node.Content {
			if item.Tag == "!!null" {
				return fmt.Errorf("line %d: %s[%d] is empty; take out its dash", item.Line, path, i)
			}
			if err := f.checkShape(item, t.Elem(), fmt.Sprintf("%s[%d]", path, i)); err != nil {
				return err
			}
		}
	case node.Decode(reflect.New(t).Interface()) != nil || (t.Kind() != reflect.Pointer && t.Kind() != reflect.String && node.Tag == "!!float" && t != reflect.TypeFor[Bytes]()):
		return wrong(describe(t))
	}
	return nil
}

func describe(t reflect.Type) string {
	switch t {
	case reflect.TypeFor[time.Duration]():
		return "a time such as 30s or 10m"
	case reflect.TypeFor[Bytes]():
		return "bytes, or a size such as 2GiB"
	case reflect.TypeFor[Names]():
		return "a name or a list of names"
	case reflect.TypeFor[bool](), reflect.TypeFor[*bool]():
		return "true or false"
	case reflect.TypeFor[int](), reflect.TypeFor[int64]():
		return "a whole number"
	case reflect.TypeFor[*float64]():
		return "a number"
	case reflect.TypeFor[string]():
		return "text; put it in quotes"
	}
	return "lines of name: value, each name once"
}
