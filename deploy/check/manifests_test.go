// Package check tests the recipes in deploy/ against the binary of `make`.
package check

import (
	"bufio"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	apps "k8s.io/api/apps/v1"
	batch "k8s.io/api/batch/v1"
	core "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/serializer"
	"k8s.io/apimachinery/pkg/util/yaml"
)

// decode refuses unknown, misspelt and repeated fields, as the API server does under strict validation.
func decode(document []byte) (runtime.Object, error) {
	scheme := runtime.NewScheme()
	if err := errors.Join(core.AddToScheme(scheme), apps.AddToScheme(scheme), batch.AddToScheme(scheme)); err != nil {
		return nil, err
	}
	object, _, err := serializer.NewCodecFactory(scheme, serializer.EnableStrict).UniversalDeserializer().Decode(document, nil, nil)
	return object, err
}

func readManifests(t *testing.T) (objects []runtime.Object) {
	t.Helper()
	paths, _ := filepath.Glob("../kubernetes/*.yaml") // The pattern is valid.
	for _, path := range paths {
		documents := yaml.NewYAMLReader(bufio.NewReader(strings.NewReader(contentOf(t, path))))
		for {
			document, err := documents.Read()
			if errors.Is(err, io.EOF) {
				break
			}
			object, decodeErr := decode(document)
			if err := errors.Join(err, decodeErr); err != nil {
				t.Fatalf("%s: %v", path, err)
			}
			objects = append(objects, object)
		}
	}
	return objects
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// manifest returns the first object of a type.
func manifest[T runtime.Object](t *testing.T) (found T) {
	t.Helper()
	for _, object := range readManifests(t) {
		if typed, ok := object.(T); ok {
			return typed
		}
	}
	t.Fatalf("there is no %T", found)
	return found
}

func TestDecodingIsStrict(t *testing.T) {
	const job = "apiVersion: batch/v1\nkind: Job\nspec:\n  backoffLimit: 1\n"
	if _, err := decode([]byte(job)); err != nil {
		t.Fatal(err)
	}
	for _, field := range []string{"replicas: 1", "Parallelism: 1", "parallelism: two", "backoffLimit: 2"} {
		if _, err := decode([]byte(job + "  " + field)); err == nil {
			t.Errorf("%q was accepted", field)
		}
	}
}

func TestTheManifestsNameEachOther(t *testing.T) {
	service, claim := manifest[*core.Service](t), manifest[*core.PersistentVolumeClaim](t)
	pool, job := manifest[*apps.Deployment](t).Spec, manifest[*batch.Job](t).Spec
	for _, selector := range []labels.Set{service.Spec.Selector, pool.Selector.MatchLabels} {
		if !selector.AsSelector().Matches(labels.Set(pool.Template.Labels)) || selector.AsSelector().Matches(labels.Set(job.Template.Labels)) {
			t.Errorf("%v does not select just the nodes", selector)
		}
	}
	for _, pod := range []core.PodSpec{pool.Template.Spec, job.Template.Spec} {
		container := pod.Containers[0]
		if service.Spec.ClusterIP != core.ClusterIPNone || !slices.Contains(container.Args, "--join="+service.Name+":7000") {
			t.Errorf("%v joins no headless service", container.Args)
		}
		for _, mount := range container.VolumeMounts {
			i := slices.IndexFunc(pod.Volumes, func(v core.Volume) bool { return v.Name == mount.Name })
			if i < 0 || pod.Volumes[i].PersistentVolumeClaim != nil && pod.Volumes[i].PersistentVolumeClaim.ClaimName != claim.Name {
				t.Errorf("there is no volume for %s", mount.MountPath)
			}
		}
	}
	if name := job.PodFailurePolicy.Rules[0].OnExitCodes.ContainerName; *name != job.Template.Spec.Containers[0].Name {
		t.Errorf("there is no container %s", *name)
	}
	if job.Template.Spec.RestartPolicy != core.RestartPolicyNever {
		t.Error("a podFailurePolicy needs the restartPolicy Never")
	}
}
