package node

import (
	"os"
	"strings"
	"testing"

	logtest "github.com/sirupsen/logrus/hooks/test"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

func TestANodeRunsItsOwnCommandOnlyWhereTheJobAllows(t *testing.T) {
	command := []string{os.Args[0]} // It must exist, but is never started.
	for _, c := range []struct {
		job     messages.Job
		command []string
		engine  string
		warns   bool
	}{
		{job: messages.Job{Engine: "dpll"}, engine: "dpll"},
		{job: messages.Job{Engine: "external"}, engine: "cdcl"},
		{job: messages.Job{Engine: "dpll"}, command: command, engine: "external"},
		{job: messages.Job{Engine: "dpll", Proving: true, ProofMode: uint32(proof.DRAT)}, command: command, engine: "dpll", warns: true},
		{job: messages.Job{Engine: "external", Conflicts: 9}, command: command, engine: "cdcl", warns: true},
	} {
		log, logged := logtest.NewNullLogger()
		config, err := configure(t.Context(), runconfig.Node{Workers: 3, Command: c.command, Log: log}, &c.job, &cnf.Formula{})
		if err != nil || config.Host.Engine != c.engine || config.Workers != 3 || (logged.LastEntry() != nil) != c.warns {
			t.Errorf("%+v: got %d workers of %s, warning %v, error %v", c, config.Workers, config.Host.Engine, logged.LastEntry(), err)
		}
	}
}

func TestANodeRefusesAJobThatItDoesNotUnderstand(t *testing.T) {
	for want, job := range map[string]*messages.Job{
		"strategy is unknown": {Engine: "cdcl", Strategy: 99},
		"there is no engine":  {Engine: "oracle"},
		"is negative":         {Engine: "cdcl", Conflicts: -1},
	} {
		if _, err := configure(t.Context(), runconfig.Node{Workers: 1}, job, &cnf.Formula{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", job, err, want)
		}
	}
}
