package bench

import (
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"

	"github.com/magpie-sat/magpie/internal/host/cores"
)

// thisMachine describes the hardware, as far as the system tells.
func thisMachine() string {
	text := fmt.Sprintf("%s/%s, usable cores: %d", runtime.GOOS, runtime.GOARCH, cores.Usable())
	info, _ := os.ReadFile("/proc/cpuinfo") // Only Linux has it.
	if model := regexp.MustCompile(`(?m)^model name\s*: *(.+)$`).FindSubmatch(info); model != nil {
		return string(model[1]) + ", " + text
	}
	return text
}

// Machines describes where the runs were made. A journal can bring in more than one.
func Machines(rows []Row) []string {
	var machines []string
	for _, row := range rows {
		for _, run := range row.Runs {
			if !slices.Contains(machines, run.Machine) {
				machines = append(machines, run.Machine)
			}
		}
	}
	return machines
}
