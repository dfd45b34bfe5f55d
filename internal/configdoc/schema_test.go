package configdoc_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"
	"github.com/spf13/pflag"
	"go.yaml.in/yaml/v3"

	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/internal/configdoc"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func bySchema(text string) error {
	var document any
	if err := yaml.Unmarshal([]byte(text), &document); err != nil {
		return err
	}
	return must(configdoc.Schema().Resolve(nil)).Validate(document)
}

func byVenn(t *testing.T, text string) error {
	dir := t.TempDir()
	for name, content := range map[string]string{"venn.yaml": text, "password.txt": "secret", "token.txt": "secret"} {
		must(0, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	config.ConnectionFlags(flags)
	_, err := config.LoadService(filepath.Join(dir, "venn.yaml"), flags)
	return err
}

func TestEveryShippedExampleIsValid(t *testing.T) {
	var configMap struct{ Data map[string]string }
	must(0, yaml.Unmarshal(must(os.ReadFile("../../deploy/kubernetes/config.yaml")), &configMap))
	examples := []string{configMap.Data["venn.yaml"], string(must(os.ReadFile("../../deploy/venn.yaml")))}
	for _, page := range append(must(filepath.Glob("../../docs/*.md")), "../../README.md") {
		for _, block := range regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllSubmatch(must(os.ReadFile(page)), -1) {
			examples = append(examples, string(block[1]))
		}
	}
	for _, text := range examples {
		if schema, venn := bySchema(text), byVenn(t, text); schema != nil || venn != nil || text == "" {
			t.Errorf("%s\nthe schema: %v\nVenn: %v", text, schema, venn)
		}
	}
}

func TestTheSchemaRefusesWhatVennDoes(t *testing.T) {
	for _, mistake := range []string{
		"schedul: x", "retries: many", "timeout: 30", "write: {mode: all}", "algorithm: {name: louvian}",
		"algorithm: {params: {resolution: 1000}}", "algorithm: {name: slpa, params: {iterations: 1.5}}",
	} {
		text := "jobs: [{source: {labels: A}, " + mistake + "}]"
		if schema, venn := bySchema(text), byVenn(t, text); schema == nil || venn == nil {
			t.Errorf("%s\nthe schema: %v\nVenn: %v", mistake, schema, venn)
		}
	}
}

func TestTheManualNamesEveryKey(t *testing.T) {
	manual := string(must(os.ReadFile("../../docs/configuration.md"))) + string(must(os.ReadFile("../../docs/connecting.md")))
	var visit func(*jsonschema.Schema)
	visit = func(s *jsonschema.Schema) {
		for key, below := range s.Properties {
			if !strings.Contains(manual, "`"+key+"`") {
				t.Errorf("the manual does not have the key %s", key)
			}
			if visit(below); below.Items != nil {
				visit(below.Items)
			}
		}
	}
	visit(configdoc.Schema())
}
