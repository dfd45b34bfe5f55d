package config

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/venngraph/venn/internal/setting"
)

// This file reads the flags that give a value for each label or type. Such a flag overrides the
// file for the names that it gives, and leaves the others as they are.

// propertiesValue is the pflag.Value of --key and --caption. It keeps every value that is given. To a
// program that asks for a string, it is an ordinary string flag, of which the last value counts.
type propertiesValue []string

func (p *propertiesValue) Type() string { return "string" }

func (p *propertiesValue) String() string {
	if len(*p) == 0 {
		return ""
	}
	return (*p)[len(*p)-1]
}

func (p *propertiesValue) Set(value string) error { return p.Append(value) }

// GetSlice, Append and Replace make it a pflag.SliceValue.
func (p *propertiesValue) GetSlice() []string { return *p }

func (p *propertiesValue) Append(value string) error { return p.Replace(append(*p, value)) }

func (p *propertiesValue) Replace(values []string) error {
	*p = values
	return nil
}

func (l loader) overrideKeys(s *Source) error {
	plain, byLabel, err := l.properties("key")
	if len(plain) > 0 {
		s.Key = plain[len(plain)-1]
	}
	s.Keys = setting.OverrideByName(s.Keys, byLabel)
	return err
}

func (l loader) overrideCaptions(s *Source) error {
	plain, byLabel, err := l.properties("caption")
	if len(plain) > 0 {
		s.Caption = plain
	}
	s.Captions = setting.OverrideByName(s.Captions, byLabel)
	return err
}

// properties sorts the values of a flag into those of the form PROPERTY, in the order given, and
// those of the form LABEL=PROPERTY. An equals sign at either end is part of a property's name.
func (l loader) properties(flag string) (plain []string, byLabel map[string]string, err error) {
	byLabel = map[string]string{}
	for _, value := range l.list(flag) {
		if strings.TrimSpace(value) == "" {
			return nil, nil, setting.Errorf("--"+flag, "--%s %w", flag, setting.ErrBlank)
		}
		label, property, _ := strings.Cut(value, "=")
		if label == "" || property == "" {
			plain = append(plain, value)
			continue
		}
		if earlier, twice := byLabel[label]; twice && earlier != property {
			return nil, nil, setting.Errorf("--"+flag, "--%s gives the label %q both %q and %q; keep one",
				flag, label, earlier, property)
		}
		byLabel[label] = property
	}
	return plain, byLabel, nil
}

func (l loader) overrideTypeWeights(s *Source) error {
	factors := map[string]float64{}
	for _, pair := range l.list("type-weight") {
		equals := strings.LastIndex(pair, "=") // A type's name may have one too.
		factor, err := strconv.ParseFloat(strings.TrimSpace(pair[equals+1:]), 64)
		if equals < 1 || err != nil {
			return setting.Errorf("--type-weight", "--type-weight is %q, want TYPE=FACTOR, such as KNOWS=0.5", pair)
		}
		relType := pair[:equals]
		if _, twice := factors[relType]; twice {
			return setting.Errorf("--type-weight", "--type-weight gives the type %q twice; keep one", relType)
		}
		factors[relType] = factor
	}
	s.TypeWeights = setting.OverrideByName(s.TypeWeights, factors)
	return nil
}

// labelsAndProperties returns all the names in a map from labels to properties, in a fixed order.
func labelsAndProperties(byLabel map[string]string) []string {
	return slices.Concat(slices.Sorted(maps.Keys(byLabel)), slices.Sorted(maps.Values(byLabel)))
}
