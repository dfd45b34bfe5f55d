package engine

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/venngraph/venn/internal/suggest"
	"github.com/venngraph/venn/internal/usage"
)

// Value is a parameter's value as a user writes it: a number, true or false, or a
// word. In JSON, only a word is a string.
type Value string

// MarshalJSON returns a number, a boolean or a string.
func (v Value) MarshalJSON() ([]byte, error) {
	if json.Valid([]byte(v)) {
		return []byte(v), nil
	}
	return json.Marshal(string(v))
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (v *Value) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		return json.Unmarshal(data, (*string)(v))
	}
	*v = Value(data)
	return nil
}

// Param describes one parameter of an algorithm.
type Param struct {
	Name    string `json:"name"` // camelCase
	Help    string `json:"help"`
	Type    string `json:"type"` // number, integer, boolean or choice
	Default Value  `json:"default"`
	Paper   Value  `json:"paper,omitempty"` // under preset=paper, if the algorithm has that

	Min   float64  `json:"min"` // of a number or an integer
	Max   float64  `json:"max"`
	Words []string `json:"words,omitempty"` // the choices, or what a number can be besides
}

const (
	numberType  = "number"
	integerType = "integer"
	booleanType = "boolean"
	choiceType  = "choice"

	preset, defaultPreset, paperPreset = "preset", "default", "paper"
	auto, off                          = "auto", "off"
)

// Range says in words which values are allowed.
func (p Param) Range() string {
	words := p.Words
	if p.Type == numberType || p.Type == integerType {
		words = slices.Concat([]string{fmt.Sprintf("%s to %s", numberValue(p.Min), numberValue(p.Max))}, words)
	}
	if len(words) == 1 {
		return words[0]
	}
	return strings.Join(words[:len(words)-1], ", ") + " or " + words[len(words)-1]
}

func numberValue(x float64) Value {
	if x == math.Trunc(x) && math.Abs(x) < 1e9 {
		return Value(strconv.Itoa(int(x)))
	}
	return Value(strconv.FormatFloat(x, 'g', -1, 64))
}

func (p Param) parse(given string) (Value, error) {
	text := strings.ToLower(strings.TrimSpace(given))
	if slices.Contains(p.Words, text) {
		return Value(text), nil
	}
	want := ""
	switch x, err := strconv.ParseFloat(text, 64); p.Type {
	case booleanType:
		if truth, known := map[string]Value{"on": "true", "yes": "true", "1": "true", off: "false", "no": "false", "0": "false"}[text]; known {
			return truth, nil
		}
	case numberType, integerType:
		if err == nil && x == 0 && slices.Contains(p.Words, off) {
			return off, nil
		}
		if err == nil && x >= p.Min && x <= p.Max && (p.Type == numberType || x == math.Trunc(x)) {
			return numberValue(x), nil
		}
		want = map[string]string{numberType: "a number from ", integerType: "a whole number from "}[p.Type]
	}
	return "", usage.Errorf("parameter %s is %q, want %s%s", p.Name, given, want, p.Range())
}

// Params holds values by parameter. From Parse, it has a valid one for every parameter of an algorithm.
type Params struct{ values map[string]Value }

// Parse checks values that the user gave as text, under names in any letter
// case, and fills in the rest from the defaults, or from preset=paper.
func (a Algorithm) Parse(given map[string]string) (Params, error) {
	return parse(a.Name, a.Params, given)
}

func parse(owner string, all []Param, given map[string]string) (Params, error) {
	var names []string
	for _, p := range all {
		names = append(names, p.Name)
	}
	values, spelled := map[string]Value{}, map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		i := slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
		if i < 0 {
			return Params{}, usage.Errorf("%s has no parameter %q: %s", owner, name, suggest.Hint(name, names))
		}
		p := all[i]
		if other, twice := spelled[p.Name]; twice {
			return Params{}, usage.Errorf("parameter %s is given twice, as %q and %q: keep one", p.Name, other, name)
		}
		value, err := p.parse(given[name])
		if err != nil {
			return Params{}, err
		}
		spelled[p.Name], values[p.Name] = name, value
	}
	for _, p := range all {
		switch {
		case values[p.Name] != "":
		case values[preset] == paperPreset:
			values[p.Name] = p.Paper
		default:
			values[p.Name] = p.Default
		}
	}
	for _, bounds := range [][2]string{{"lower", "upper"}, {"alphaMin", "alphaMax"}} {
		if low, high := values[bounds[0]].number(), values[bounds[1]].number(); values[bounds[1]] != off && low > high {
			return Params{}, usage.Errorf("parameter %s is %g, above %s at %g; lower the one or raise the other", bounds[0], low, bounds[1], high)
		}
	}
	return Params{values}, nil
}

// number returns 0 for a word.
func (v Value) number() float64 {
	x, _ := strconv.ParseFloat(string(v), 64)
	return x
}

// Get returns the value of a parameter, or nothing if there is none of that name.
func (p Params) Get(name string) Value { return p.values[name] }

// IsZero reports whether there are no values.
func (p Params) IsZero() bool { return len(p.values) == 0 }

// String returns name=value pairs in order of name.
func (p Params) String() string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(p.values)) {
		pairs = append(pairs, name+"="+string(p.values[name]))
	}
	return strings.Join(pairs, " ")
}

// MarshalJSON returns an object of the values.
func (p Params) MarshalJSON() ([]byte, error) { return json.Marshal(p.values) }

// UnmarshalJSON reads what MarshalJSON wrote, without checking it.
func (p *Params) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, &p.values) }
