package check

import (
	"regexp"
	"strings"
	"testing"
)

// slurm.sh runs the script for real, but that needs root and Slurm.
func TestTheFlagsOfTheSlurmScriptExist(t *testing.T) {
	script := strings.ReplaceAll(contentOf(t, "../slurm/magpie.sbatch"), "\\\n", " ")
	for _, command := range []string{"solve", "node"} {
		lines := regexp.MustCompile(`(common\+?=|"\$magpie" `+command+`).*`).FindAllString(script, -1)
		text := strings.Join(lines, " ")
		if !strings.Contains(text, command) || !strings.Contains(text, "--pool") {
			t.Fatalf("the script does not call %s in a pool", command)
		}
		help := magpie(t, command, "--help")
		for _, flag := range regexp.MustCompile(`--[a-z][a-z-]*`).FindAllString(text, -1) {
			if !regexp.MustCompile(`(?m)^ +(-., )?` + flag + ` `).MatchString(help) {
				t.Errorf("magpie %s has no %s", command, flag)
			}
		}
	}
}
