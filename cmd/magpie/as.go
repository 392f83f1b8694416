package main

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"
)

// Under --as, or under its name, Magpie stands in for MiniSat or Glucose. Their arguments become those of solve.

type solverName string

const (
	minisat solverName = "minisat"
	glucose solverName = "glucose"

	// exitParseError is their exit code for a formula that they cannot read.
	exitParseError exitCode = 3
)

const asUsage = `USAGE: %[1]s [options] <input-file> <result-output-file>

This is Magpie, standing in for %[1]s. Without files it reads standard input.

  -verb=N        0 prints only the answer
  -cpu-lim=N     stop after N seconds on the clock
  -mem-lim=N     use at most N MiB
  -no-pre        give the workers the formula as it is
  -rnd-seed=N    seed the search
  -strict        treat warnings about the input as errors
  -nthreads=N    run N workers; the default is $MAGPIE_WORKERS, or all cores
  -model         (glucose) print the model, if there is no result file
  -certified -certified-output=FILE [-vbyte]    write a DRAT proof

The options that tune %[1]s's own search are ignored. Magpie's long flags work too, as --flag=VALUE.
`

// ignoredOptions tune those solvers' own searches.
var ignoredOptions = strings.Fields(`
	rnd-init luby rnd-freq gc-frac rinc var-decay cla-decay rfirst phase-saving ccmin-mode min-learnts
	elim rcheck asymm simp-gc-frac sub-lim grow cl-lim
	vv K R szLBDQueue szTrailQueue firstReduceDB incReduceDB specialIncReduceDB minLBDFrozenClause minSizeMinimizingClause
	minLBDMinimizingClause max-var-decay adapt chanseok co lcm lcm-update luby-factor phase-restart fix-phas-rest forceunsat gr`)

// standIn returns the solver that the whole command line names, if any, and the arguments for it.
func standIn(line []string) (name solverName, args []string, err error) {
	name, args = solverName(strings.TrimSuffix(filepath.Base(line[0]), ".exe")), line[1:]
	switch {
	case name == minisat || name == glucose:
		return name, args, nil
	case len(args) > 1 && args[0] == "--as":
		name, args = solverName(args[1]), args[2:]
	case len(args) > 0 && strings.HasPrefix(args[0], "--as="):
		name, args = solverName(strings.TrimPrefix(args[0], "--as=")), args[1:]
	default:
		return "", args, nil
	}
	if name != minisat && name != glucose {
		return "", nil, fmt.Errorf("--as takes minisat or glucose, and not %q", name)
	}
	return name, args, nil
}

// translation is a command line of solve in the making.
type translation struct {
	style            answerFlags
	flags, files     []string
	certified, vbyte bool
	proof            string
	help             bool
}

func newStandInCommand(name solverName, args []string, log *logrus.Logger, code *exitCode) (*cobra.Command, error) {
	t := translation{style: answerFlags{as: name}}
	for _, arg := range args {
		if err := t.take(arg); err != nil {
			return nil, fmt.Errorf("%s: %w; see '%s --help'", arg, err, name)
		}
	}
	switch {
	case t.help:
	case len(t.files) > 2:
		return nil, fmt.Errorf("got %d file names; give a formula, and at most a file for the result", len(t.files))
	case t.certified && t.proof == "":
		return nil, errors.New("standard output is kept for the answer; name a file for the proof with -certified-output=FILE")
	case t.certified:
		t.flags = append(t.flags, "--proof="+t.proof, "--binary="+strconv.FormatBool(t.vbyte))
	}
	if len(t.files) == 2 {
		t.flags, t.files = append(t.flags, "--write="+t.files[1]), t.files[:1]
	}
	cmd := newSolveCommandAs(t.style, log, code)
	cmd.Use, cmd.SilenceErrors, cmd.SilenceUsage = string(name), true, true
	cmd.SetUsageTemplate(fmt.Sprintf(asUsage, name))
	cmd.SetHelpTemplate("{{.UsageString}}")
	cmd.SetArgs(slices.Concat(t.flags, []string{"--"}, t.files))
	return cmd, nil
}

var errUnknownOption = errors.New("there is no such option")

func (t *translation) take(arg string) error {
	name, value, _ := strings.Cut(strings.TrimPrefix(arg, "-"), "=")
	name, off := strings.CutPrefix(name, "no-")
	switch {
	case arg == "-" || !strings.HasPrefix(arg, "-"):
		t.files = append(t.files, arg)
	case arg == "--help" || arg == "--help-verb" || arg == "-h":
		t.flags, t.help = append(t.flags, "--help"), true
	case strings.HasPrefix(arg, "--"):
		t.flags = append(t.flags, arg)
	case name == "model":
		t.style.showModel = !off
	case name == "pre":
		t.flags = append(t.flags, "--no-simplify="+strconv.FormatBool(off))
	case name == "strict":
		t.flags = append(t.flags, "--strict="+strconv.FormatBool(!off))
	case name == "certified":
		t.certified = !off
	case name == "vbyte":
		t.vbyte = !off
	case name == "certified-output":
		t.proof = value
	case name == "dimacs":
		return errors.New("a simplified formula cannot be written")
	case !slices.Contains(ignoredOptions, name):
		return t.takeNumber(name, value)
	}
	return nil
}

func (t *translation) takeNumber(name, value string) error {
	flag, known := map[string]string{"verb": "quiet", "cpu-lim": "time", "mem-lim": "memory", "rnd-seed": "seed", "nthreads": "workers"}[name]
	number, err := strconv.ParseFloat(value, 64)
	switch {
	case !known:
		return errUnknownOption
	case err != nil || math.IsNaN(number) || number < 0 || number > math.MaxInt64/2:
		return errors.New("it needs a number from 0 up, after an =")
	case name == "verb":
		t.flags = append(t.flags, "--quiet="+strconv.FormatBool(number == 0))
	case number > 0 && (number < math.MaxInt32 || name == "rnd-seed"): // Either end means no limit.
		t.flags = append(t.flags, fmt.Sprintf("--%s=%d", flag, int64(math.Ceil(number))))
	}
	return nil
}

// adviseAs explains an argument that only a stand-in takes, or returns nil.
func adviseAs(args []string) error {
	for _, arg := range args {
		if arg == "--as" || strings.HasPrefix(arg, "--as=") {
			return errors.New("--as must be the first argument, and be followed by minisat or glucose")
		}
		var t translation
		if len(arg) > 3 && arg[0] == '-' && arg[1] != '-' && !errors.Is(t.take(arg), errUnknownOption) {
			return fmt.Errorf("%s is an option of MiniSat or Glucose; to have Magpie take their arguments, start with --as minisat or --as glucose", arg)
		}
	}
	return nil
}
