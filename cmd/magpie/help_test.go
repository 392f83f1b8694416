package main

import (
	"regexp"
	"strings"
	"testing"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func TestHelpShowsEachFlagOnceAndTheCommonOnesFirst(t *testing.T) {
	root := newRootCommand(logrus.New(), new(exitCode))
	firstHeadings := map[string]string{"magpie": "Common flags:", "solve": "Common flags:", "bench": "Common flags:", "node": "Cluster flags:", "check": "Flags:"}
	for _, cmd := range append([]*cobra.Command{root}, root.Commands()...) {
		usage := cmd.UsageString()
		cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			want := 1
			if flag.Hidden {
				want = 0
			}
			if lines := regexp.MustCompile(`(?m)^ +(-\w, )?--`+flag.Name+` `).FindAllString(usage, -1); len(lines) != want {
				t.Errorf("%s lists --%s %d times, want %d", cmd.Name(), flag.Name, len(lines), want)
			}
		})
		got := strings.TrimSpace(regexp.MustCompile(`(?m)^[\w ]*[Ff]lags:$`).FindString(usage))
		if want, known := firstHeadings[cmd.Name()]; known && got != want {
			t.Errorf("the flags of %s start with %q, want %q", cmd.Name(), got, want)
		}
	}
}
