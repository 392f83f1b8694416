package solve

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
	"github.com/magpie-sat/magpie/internal/format/files"
	"github.com/magpie-sat/magpie/internal/format/packing"
	"github.com/magpie-sat/magpie/internal/format/proof"
)

// Outputs are the paths that a run is to write. Those that it has no use for are empty.
type Outputs struct {
	Proof, Stats, Profile, Result string
	Checkpoint                    string // a directory
	// Force lets the proof or the result replace a file that looks like a formula.
	Force bool
}

// Check refuses a file that cannot be written or must not be. It comes before any work, so
// that a long search is not lost to a mistyped path, and it leaves every file as it was.
func (o Outputs) Check(input Input, warn func(message string)) error {
	drat := files.Output{Content: "proof", Path: o.Proof}
	stats := files.Output{Content: "statistics", Path: o.Stats}
	profile := files.Output{Content: "profile", Path: o.Profile}
	result := files.Output{Content: "result", Path: o.Result}
	if err := cmp.Or(drat.CheckApartFromAnswer(), profile.CheckApartFromAnswer()); err != nil {
		return err
	}
	guard := files.NewGuard()
	guard.Protect("the input", files.StatInput(input.Path))
	for _, out := range []files.Output{drat, stats, profile, result} {
		if out.Path == "" {
			continue
		}
		if err := o.checkName(out); err != nil {
			return err
		}
		var mayReplace func() bool
		switch out {
		case drat:
			mayReplace = o.proofMayReplace
		case result:
			mayReplace = o.resultMayReplace
		}
		if o.Checkpoint != "" {
			if err := guard.ClaimShared(out, mayReplace); err != nil {
				return err
			}
			continue
		}
		release, err := guard.Claim(out, mayReplace)
		if err != nil {
			return err
		}
		defer release()
	}
	files.WarnUnlessPackable(o.Proof, warn)
	stats.WarnStaysPlain(warn)
	result.WarnStaysPlain(warn)
	if extension := packing.Extension(o.Profile); extension != "" && extension != ".gz" {
		warn(o.Profile + ": a profile is always compressed with gzip, whatever its name")
	}
	return nil
}

func (o Outputs) checkName(out files.Output) error {
	switch {
	case out.Path == files.StandardStream:
		return fmt.Errorf("standard output is kept for the answer; name a file for the %s", out.Content)
	case o.Checkpoint != "" && checkpoint.Owns(o.Checkpoint, out.Path):
		return fmt.Errorf("%s: this name belongs to the checkpoint; choose another for the %s", out.Path, out.Content)
	}
	return nil
}

// proofMayReplace is asked when the proof's file looks like a formula. So does an earlier
// proof in text, which is a list of clauses without a header, and that may be replaced.
func (o Outputs) proofMayReplace() bool {
	return o.Force || o.proofPasses(dimacs.IsTextProof) || files.HoldsLRAT(o.Proof) || o.holdsCheckpointsProof() || o.holdsYoungProof()
}

// resultMayReplace is asked when the result's file looks like a formula. So does an earlier
// model of MiniSat or Glucose, which is one clause with all variables in order.
func (o Outputs) resultMayReplace() bool {
	if o.Force {
		return true
	}
	file, err := os.Open(o.Result)
	if err != nil {
		return false
	}
	defer file.Close()
	words := bufio.NewScanner(file)
	words.Split(bufio.ScanWords)
	for next := 1; words.Scan(); {
		switch word := strings.TrimPrefix(words.Text(), "-"); {
		case word == strconv.Itoa(next):
			next++
		case word != "SAT" || next > 1:
			return word == "0" && !words.Scan()
		}
	}
	return false
}

// proofPasses reports whether the proof's file can be opened, and passes a test of its content.
func (o Outputs) proofPasses(test func(content io.Reader, name string) bool) bool {
	file, err := os.Open(o.Proof)
	if err != nil {
		return false
	}
	defer file.Close()
	return test(file, o.Proof)
}

// holdsCheckpointsProof reports whether the proof's file starts like the proof in the
// checkpoint, spelled as text. It was then written by the run that this one resumes.
func (o Outputs) holdsCheckpointsProof() bool {
	return o.Checkpoint != "" && o.proofPasses(func(content io.Reader, _ string) bool {
		var text bytes.Buffer
		_, _ = proof.Text(&text).Write(checkpoint.ProofStart(o.Checkpoint)) // Writing to a buffer cannot fail.
		return dimacs.StartsLike(content, text.Bytes())
	})
}

// holdsYoungProof reports whether the checkpoint's run has opened a compressed proof, and all its steps are still in the compressor.
func (o Outputs) holdsYoungProof() bool {
	return o.Checkpoint != "" && packing.Extension(o.Proof) != "" && checkpoint.HasBeenUsed(o.Checkpoint) && o.proofPasses(dimacs.HasBarelyBegun)
}
