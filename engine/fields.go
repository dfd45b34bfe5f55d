package engine

import "strconv"

// field ties a parameter to its place in an algorithm's own struct. Default is the value that was there.
type field struct {
	Param
	set func(Value)
}

func number(at *float64, name string, least, most float64, help string) field {
	return field{Param{Name: name, Help: help, Type: numberType, Default: numberValue(*at), Min: least, Max: most}, func(v Value) { *at = v.number() }}
}

func integer(at *int, name string, least, most float64, help string) field {
	return field{Param{Name: name, Help: help, Type: integerType, Default: numberValue(float64(*at)), Min: least, Max: most}, func(v Value) { *at = int(v.number()) }}
}

func boolean(at *bool, name, help string) field {
	return field{Param{Name: name, Help: help, Type: booleanType, Default: Value(strconv.FormatBool(*at)), Words: []string{"true", "false"}}, func(v Value) { *at = v == "true" }}
}

func choice(at *string, name, help string, words ...string) field {
	return field{Param{Name: name, Help: help, Type: choiceType, Default: Value(*at), Words: words}, func(v Value) { *at = string(v) }}
}

// or lets a number be a word, which the algorithm gets as 0.
func (f field) or(word string) field {
	if f.Words = []string{word}; f.Default == "0" {
		f.Default = Value(word)
	}
	return f
}

// settings are an algorithm's parameters, of which P is its struct.
type settings[P comparable] struct {
	usual, literal P // literal is the zero value if there is no paper to read literally
	fields         func(*P) []field
}

func (s settings[P]) params() (all []Param) {
	var none P
	literal := s.fields(&s.literal)
	if s.literal != none {
		all = []Param{{Name: preset, Type: choiceType, Default: defaultPreset, Paper: paperPreset, Words: []string{defaultPreset, paperPreset},
			Help: "paper takes the paper's literal reading; other parameters override it"}}
	}
	for i, f := range s.fields(&s.usual) {
		if s.literal != none {
			f.Paper = literal[i].Default
		}
		all = append(all, f.Param)
	}
	return all
}

func (s settings[P]) typed(p Params) P {
	typed := s.usual
	if p.Get(preset) == paperPreset {
		typed = s.literal
	}
	for _, f := range s.fields(&typed) {
		if value := p.Get(f.Name); value != "" {
			f.set(value)
		}
	}
	return typed
}
