package check

// These tests run the containers' commands as plain processes. Each has a loopback address of its own, as a pod would.

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	apps "k8s.io/api/apps/v1"
	batch "k8s.io/api/batch/v1"
	core "k8s.io/api/core/v1"
)

const (
	binary    = "../../bin/magpie"
	hangLimit = 2 * time.Minute
)

func magpie(t *testing.T, args ...string) string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), binary, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("magpie %v: %v\n%s", args, err, output)
	}
	return string(output)
}

func loopbackAddress() string {
	return fmt.Sprintf("127.%d.%d.%d", 1+rand.IntN(254), rand.IntN(256), 1+rand.IntN(254))
}

// cluster stands in for Kubernetes.
type cluster struct {
	volumes string // has a directory for each
	nodeIP  string // is what the service resolves to
}

// start returns once the container's probes succeed.
func (c cluster) start(t *testing.T, container core.Container, ip string, extra ...string) *exec.Cmd {
	t.Helper()
	fields := map[string]string{"status.podIP": ip, "metadata.namespace": "default"}
	replacements := []string{manifest[*core.Service](t).Name + ":", c.nodeIP + ":"}
	for _, variable := range container.Env {
		replacements = append(replacements, "$("+variable.Name+")", fields[variable.ValueFrom.FieldRef.FieldPath])
	}
	for _, mount := range container.VolumeMounts {
		replacements = append(replacements, mount.MountPath+"/", filepath.Join(c.volumes, mount.Name)+"/")
	}
	var args []string
	for _, arg := range container.Args {
		args = append(args, strings.NewReplacer(replacements...).Replace(arg))
	}
	ctx, cancel := context.WithTimeout(t.Context(), hangLimit)
	process := exec.CommandContext(ctx, binary, append(args, extra...)...)
	process.Stdout, process.Stderr = t.Output(), t.Output()
	t.Cleanup(func() {
		cancel()
		_ = process.Wait() // The test may have waited already.
	})
	if err := process.Start(); err != nil {
		t.Fatal(err)
	}
	for _, probe := range []*core.Probe{container.StartupProbe, container.ReadinessProbe, container.LivenessProbe} {
		if probe == nil {
			continue
		}
		i := slices.IndexFunc(container.Ports, func(p core.ContainerPort) bool { return p.Name == probe.HTTPGet.Port.String() })
		if i < 0 {
			t.Fatalf("there is no port %v", probe.HTTPGet.Port)
		}
		for url := fmt.Sprintf("http://%s:%d%s", ip, container.Ports[i].ContainerPort, probe.HTTPGet.Path); !isHealthy(url); {
			if time.Sleep(10 * time.Millisecond); ctx.Err() != nil {
				t.Fatalf("%s does not answer", url)
			}
		}
	}
	return process
}

func isHealthy(url string) bool {
	response, err := (&http.Client{Timeout: 5 * time.Second}).Get(url)
	if err != nil {
		return false
	}
	defer response.Body.Close()
	return response.StatusCode == http.StatusOK
}

func TestAStoppedJobIsTriedAgainAndFinishesOnThePool(t *testing.T) {
	c := cluster{volumes: t.TempDir(), nodeIP: loopbackAddress()}
	data := filepath.Join(c.volumes, "data")
	for path, content := range map[string]string{
		"secret/secret": magpie(t, "secret"), "data/formula.cnf": magpie(t, "gen", "miter", "--bits=6"),
	} {
		path = filepath.Join(c.volumes, path)
		if err := os.Mkdir(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	job := manifest[*batch.Job](t).Spec
	master, onlyOnNodes := job.Template.Spec.Containers[0], []string{"--workers=0", "--no-simplify"}

	stopped := c.start(t, master, loopbackAddress(), onlyOnNodes...)
	_, _ = stopped.Process.Signal(syscall.SIGTERM), stopped.Wait()
	rule, code := job.PodFailurePolicy.Rules[0], stopped.ProcessState.ExitCode()
	if rule.Action != batch.PodFailurePolicyActionIgnore || !slices.Contains(rule.OnExitCodes.Values, int32(code)) {
		t.Errorf("the exit code %d counts as a failure", code)
	}

	// Whichever is second stands by. The Job completes only once both have ended.
	first, second := c.start(t, master, loopbackAddress(), onlyOnNodes...), c.start(t, master, loopbackAddress(), onlyOnNodes...)
	c.start(t, manifest[*apps.Deployment](t).Spec.Template.Spec.Containers[0], c.nodeIP, "--workers=1")
	if err := errors.Join(first.Wait(), second.Wait()); err != nil {
		t.Fatal(err)
	}
	if result := contentOf(t, filepath.Join(data, "result")); result != "s UNSATISFIABLE\n" {
		t.Errorf("the result is %q", result)
	}
	magpie(t, "check", filepath.Join(data, "formula.cnf"), "--proof", filepath.Join(data, "proof"))
}
