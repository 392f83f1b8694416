package solver_test

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// A program links only the packages that its imports reach, so listing those covers every
// program that imports nothing but this package and the standard library.
func TestImportingSolverLinksNoModuleBeyondGolangX(t *testing.T) {
	const own = "github.com/magpie-sat/magpie"
	for _, system := range []string{"linux", "darwin", "windows"} {
		list := exec.CommandContext(t.Context(), "go", "list", "-deps", "-f", "{{with .Module}}{{.Path}} {{$.ImportPath}}{{end}}", ".")
		list.Env, list.Stderr = append(os.Environ(), "GOOS="+system), t.Output()
		output, err := list.Output()
		if err != nil || !strings.Contains(string(output), own+"/solver\n") {
			t.Fatalf("go list gave %q, error %v", output, err)
		}
		for line := range strings.Lines(string(output)) {
			module, imported, _ := strings.Cut(strings.TrimSpace(line), " ")
			if module != own && !strings.HasPrefix(module, "golang.org/x/") {
				t.Errorf("on %s, solver links %s", system, imported)
			}
		}
	}
}
