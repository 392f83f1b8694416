//go:build ipasir

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// These use what "make lib" has built. "make test-lib" does both.
var bin, _ = filepath.Abs(filepath.Join("..", "..", "bin"))

func output(t *testing.T, workers, name string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Env = append(os.Environ(), "MAGPIE_WORKERS="+workers, "PKG_CONFIG_PATH="+bin, "LD_LIBRARY_PATH="+bin)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", name, args, err, out)
	}
	return string(out)
}

func TestACProgramUsesEitherLibrary(t *testing.T) {
	for kind, flags := range map[string][]string{
		"shared": strings.Fields(output(t, "", "pkg-config", "--cflags", "--libs", "magpie")),
		"static": {"-I" + bin, filepath.Join(bin, "libmagpie.a")},
	} {
		t.Run(kind, func(t *testing.T) {
			client := filepath.Join(t.TempDir(), "client")
			output(t, "", "cc", append([]string{"-O1", "-Wall", "-Werror", "-pthread", "-o", client, "testdata/client.c"}, flags...)...)
			for scenario, workers := range map[string]string{"threads": "2", "callbacks": "3", "many": "2"} {
				t.Log(scenario, output(t, workers, client, scenario))
			}
			if out := output(t, "1", client, "misuse"); !strings.Contains(out, "child of fork") || !strings.Contains(out, "past the limit") {
				t.Errorf("misuse gave %q", out)
			}
		})
	}
}

func TestAPythonScriptListsModels(t *testing.T) {
	for workers, want := range map[string]string{
		"":     "[[-1, 2, -3], [-1, 2, 3], [1, -2, 3], [1, 2, 3]]\n",
		"lots": "magpie: error: MAGPIE_WORKERS is \"lots\"; give a number from 1 to 1024\n[]\n",
	} {
		if got := output(t, workers, "python3", "testdata/client.py", filepath.Join(bin, "libmagpie.so")); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
