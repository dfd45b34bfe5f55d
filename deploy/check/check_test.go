// Package check reads the deployment files with the parsers of Docker, Compose and Kubernetes.
// It is a module of its own, so that Venn does not depend on those.
package check

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/compose-spec/compose-go/v2/loader"
	"github.com/compose-spec/compose-go/v2/types"
	"github.com/moby/buildkit/frontend/dockerfile/instructions"
	"github.com/moby/buildkit/frontend/dockerfile/linter"
	"github.com/moby/buildkit/frontend/dockerfile/parser"
	apps "k8s.io/api/apps/v1"
	batch "k8s.io/api/batch/v1"
	core "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/serializer"
	"k8s.io/apimachinery/pkg/util/yaml"
)

const root = "../.."

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func stages(t *testing.T) []instructions.Stage {
	parsed := must(parser.Parse(bytes.NewReader(must(os.ReadFile(root + "/Dockerfile")))))
	all, _, err := instructions.Parse(parsed.AST, linter.New(&linter.Config{Warn: func(rule, _, _, message string, _ []parser.Range) { t.Error(rule, message) }}))
	if err != nil || len(parsed.Warnings) > 0 {
		t.Fatal(err, parsed.Warnings)
	}
	return all
}

func TestDockerfile(t *testing.T) {
	all, user, static := stages(t), "", false
	for i, stage := range all {
		user = ""
		for _, command := range stage.Commands {
			switch c := command.(type) {
			case *instructions.UserCommand:
				user = c.User
			case *instructions.RunCommand:
				static = static || strings.HasPrefix(c.CmdLine[0], "CGO_ENABLED=0 go build")
			case *instructions.CopyCommand:
				_, fromStage := instructions.HasStage(all[:i], c.From)
				for _, path := range c.SourcePaths {
					if _, err := os.Stat(filepath.Join(root, path)); !fromStage && (c.From != "" || err != nil) {
						t.Errorf("%s copies what is not there", c)
					}
				}
			}
		}
	}
	// Kubernetes can verify runAsNonRoot only for a number.
	if user == "" || user[0] < '1' || user[0] > '9' || !static {
		t.Errorf("the image runs as %q, and its binary is static: %t", user, static)
	}
}

func TestCompose(t *testing.T) {
	load := func(env types.Mapping) (*types.Project, error) {
		return loader.LoadWithContext(t.Context(), types.ConfigDetails{WorkingDir: must(filepath.Abs(root)), Environment: env,
			ConfigFiles: types.ToConfigFiles([]string{root + "/docker-compose.yml"})}, func(o *loader.Options) { o.SetProjectName("venn", true) })
	}
	for missing, env := range map[string]types.Mapping{"NEO4J_PASSWORD": {"VENN_TOKEN": "t"}, "VENN_TOKEN": {"NEO4J_PASSWORD": "p"}} {
		if _, err := load(env); err == nil || !strings.Contains(err.Error(), missing) {
			t.Errorf("without %s: %v", missing, err)
		}
	}
	project := must(load(types.Mapping{"VENN_TOKEN": "t", "NEO4J_PASSWORD": "p"}))
	if names := project.ServiceNames(); !slices.Equal(names, []string{"neo4j", "sample", "venn"}) {
		t.Fatal(names)
	}
	for name, service := range project.Services {
		if _, found := instructions.HasStage(stages(t), service.Build.Target); !found {
			t.Errorf("%s builds %q, which the Dockerfile does not have", name, service.Build.Target)
		}
		for _, port := range service.Ports {
			if port.HostIP != "127.0.0.1" || service.HealthCheck == nil {
				t.Errorf("%s has %+v off loopback, or no health check", name, port)
			}
		}
		for _, volume := range service.Volumes {
			if _, err := os.Stat(volume.Source); volume.Type == types.VolumeTypeBind && err != nil {
				t.Error(err)
			}
		}
	}
}

func TestKubernetes(t *testing.T) {
	scheme := runtime.NewScheme()
	must(0, errors.Join(apps.AddToScheme(scheme), batch.AddToScheme(scheme), core.AddToScheme(scheme)))
	decoder := serializer.NewCodecFactory(scheme, serializer.EnableStrict).UniversalDeserializer()
	objects := map[string]runtime.Object{}
	for _, path := range must(filepath.Glob("../kubernetes/*.yaml")) {
		documents := yaml.NewYAMLReader(bufio.NewReader(bytes.NewReader(must(os.ReadFile(path)))))
		for text, err := documents.Read(); !errors.Is(err, io.EOF); text, err = documents.Read() {
			object, kind, err := decoder.Decode(must(text, err), nil, nil)
			if err != nil {
				t.Fatal(path, err)
			}
			objects[kind.Kind] = object
		}
	}
	deployment, configMap := objects["Deployment"].(*apps.Deployment).Spec, objects["ConfigMap"].(*core.ConfigMap)
	for _, selector := range []map[string]string{deployment.Selector.MatchLabels, objects["Service"].(*core.Service).Spec.Selector} {
		if len(selector) != 1 || selector["app"] != deployment.Template.Labels["app"] {
			t.Errorf("%v does not select the pods", selector)
		}
	}
	for _, pod := range []core.PodSpec{deployment.Template.Spec, objects["CronJob"].(*batch.CronJob).Spec.JobTemplate.Spec.Template.Spec} {
		container, volume := pod.Containers[0], pod.Volumes[0]
		folder, file := filepath.Split(container.Args[slices.Index(container.Args, "--config")+1])
		if mount := container.VolumeMounts[0]; mount.Name != volume.Name || mount.MountPath+"/" != folder || volume.ConfigMap.Name != configMap.Name || configMap.Data[file] == "" {
			t.Errorf("%q would not find its configuration", container.Args)
		}
		if !*pod.SecurityContext.RunAsNonRoot || container.Resources.Limits.Memory().IsZero() {
			t.Errorf("%q may run as root, or has no memory limit", container.Args)
		}
	}
}
