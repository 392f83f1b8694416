package proof

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
)

func clause(numbers ...int) (c cnf.Clause) {
	for _, n := range numbers {
		c = append(c, cnf.FromDimacs(n))
	}
	return c
}

func formulaOf(clauses ...cnf.Clause) *cnf.Formula {
	var b cnf.Builder
	for _, c := range clauses {
		b.Add(c)
	}
	return b.Build(0)
}

// chain says that 1 implies 2, 2 implies 3, and 3 implies 4.
var chain = formulaOf(clause(-1, 2), clause(-2, 3), clause(-3, 4))

// fixture is a log that writes text.
type fixture struct {
	*Log
	t    *testing.T
	run  *Run
	text strings.Builder
}

func newFixture(t *testing.T, mode Mode, f *cnf.Formula) *fixture {
	t.Helper()
	x := &fixture{t: t}
	x.run = NewRun(mode, Text(&x.text), Mark{})
	var err error
	if x.Log, err = x.run.Begin(t.Context(), f, nil); err != nil {
		t.Fatal(err)
	}
	return x
}

// expect requires what the proof has gained since the last call.
func (x *fixture) expect(want string) {
	x.t.Helper()
	if _, err := x.Flush(); err != nil || x.text.String() != want {
		x.t.Errorf("got %q and the error %v, want %q", &x.text, err, want)
	}
	x.text.Reset()
}

func (x *fixture) expectUnsound(cause string) {
	x.t.Helper()
	if _, unsound := errors.AsType[UnsoundError](x.Err()); !unsound || !strings.Contains(x.Err().Error(), cause) {
		x.t.Errorf("got %v, want %q", x.Err(), cause)
	}
}

func batchOf(c cnf.Clause) cnf.Batch { return cnf.Batch{}.Append(1, c) }

func letGo(r *Recorder, c cnf.Clause) {
	r.Delete(c)
	r.Expire()
	r.Expire()
}

func TestASharedClauseStaysUntilItsLastHolderLetsGo(t *testing.T) {
	for _, mode := range []Mode{DRAT, DRAT | Checked} {
		x, c := newFixture(t, mode, chain), clause(-1, 3)
		author, rival, reader := x.NewRecorder(), x.NewRecorder(), x.NewRecorder()
		author.Add(c, nil)
		if reader.Import(c) {
			t.Error("a clause was imported before it was shared")
		}
		author.Share(batchOf(c))
		x.expect("-1 3 0\n")
		rival.Add(c, nil)
		rival.Share(batchOf(c))
		x.expect("-1 3 0\nd -1 3 0\n")
		author.Delete(c)
		author.Expire()
		if !reader.Import(clause(3, -1)) {
			t.Error("a shared clause was refused")
		}
		author.Expire()
		letGo(rival, c)
		x.expect("")
		letGo(reader, c)
		x.expect("d -1 3 0\n")
		if rival.Import(c) || len(author.Share(batchOf(c))) > 0 {
			t.Error("a clause outlives its holders")
		}
	}
}

func TestStepsThatChangeNothingAreLeftOut(t *testing.T) {
	x := newFixture(t, DRAT, chain)
	r := x.NewRecorder()
	for _, c := range []cnf.Clause{clause(-1, 3, 3), clause(3, -1), clause(1, -1)} {
		r.Add(c, nil)
	}
	r.Delete(clause(-1, 2))
	r.Delete(clause(-1, 3))
	r.Flush()
	x.expect("-1 3 0\n")
	r.Delete(clause(-1, -1, 3))
	r.Add(nil, nil)
	r.Add(clause(4), nil)
	x.expect("d -1 3 0\n0\n")
}

// merger is an uplink that delivers its frames a byte at a time.
type merger struct {
	*fixture
	stream Stream
}

func (m *merger) Write(frame []byte) (int, error) {
	for piece := range slices.Chunk(frame, 1) {
		if err := m.Merge(&m.stream, piece); err != nil {
			m.t.Error(err)
		}
	}
	return len(frame), nil
}

func TestARemoteLogCountsAsOneHolder(t *testing.T) {
	x, c := newFixture(t, DRAT|Checked, chain), clause(-1, 3)
	author, far := x.Remote(&merger{fixture: x}).NewRecorder(), x.Remote(&merger{fixture: x})
	author.Add(c, nil)
	author.Share(batchOf(c))
	x.expect("-1 3 0\n")
	reader, loans := far.NewRecorder(), far.NewLoans()
	for range 2 {
		if !x.Approve(c) {
			t.Fatal("a shared clause was not approved")
		}
		loans.BorrowApproved(batchOf(c))
	}
	if !reader.Import(c) {
		t.Error("an approved clause was refused")
	}
	letGo(author, c)
	loans.Expire()
	loans.Expire()
	x.expect("")
	letGo(reader, c)
	x.expect("d -1 3 0\n")
	reader.Add(clause(1), nil)
	reader.Flush()
	x.expectUnsound(`the clause "1 0" does not follow`)
}

func TestHintsAreOnlyAdvice(t *testing.T) {
	lemma := clause(-1, 4)
	for name, test := range map[string]struct {
		hints    cnf.Hints
		searched int64
	}{
		"right":        {cnf.Hints{}.Append(clause(-1, 2)...).Append(clause(-2, 3)...).Append(clause(-3, 4)...), 0},
		"none":         {nil, 1},
		"too few":      {cnf.Hints{}.Append(clause(-1, 2)...), 1},
		"never logged": {cnf.Hints{}.Append(clause(-1, 3)...).Append(clause(-3, 4)...), 1},
		"false":        {cnf.Hints{}.Append(clause(-1)...), 2},
	} {
		x := newFixture(t, Checked, chain)
		r := x.NewRecorder()
		r.Add(lemma, test.hints)
		if shared := r.Share(batchOf(lemma)); len(shared) == 0 || x.Err() != nil || x.Searched() != test.searched {
			t.Errorf("%s: got the error %v after %d searches", name, x.Err(), x.Searched())
		}
	}
}

func TestNoHintMakesAWrongLemmaPass(t *testing.T) {
	for _, hints := range []cnf.Hints{nil, cnf.Hints{}.Append(), cnf.Hints{}.Append(clause(-4, 1)...), cnf.Hints{}.Append(clause(-4, 2)...).Append(clause(-2, 1)...)} {
		x := newFixture(t, Checked, chain)
		r := x.NewRecorder()
		r.Add(clause(-4, 1), hints)
		r.Flush()
		x.expectUnsound("does not follow")
		if len(r.Share(batchOf(clause(-4, 1)))) > 0 || x.Refuted() {
			t.Error("the lemma was established")
		}
	}
}

func TestOnlyANewVariableCanBeDefined(t *testing.T) {
	first, second := cnf.FirstInvented.Pos(), (cnf.FirstInvented + 1).Pos()
	one, four := cnf.FromDimacs(1), cnf.FromDimacs(4)
	for name, test := range map[string]struct {
		definitions [][]cnf.Clause
		fault       string
	}{
		"a conjunction":           {[][]cnf.Clause{cnf.Cube{one, four}.Defining(first)}, ""},
		"a resolvent that holds":  {[][]cnf.Clause{{{first, one.Not()}, {first.Not(), four}}}, ""},
		"a resolvent that fails":  {[][]cnf.Clause{{{first, one}, {first.Not(), four}}}, "does not follow"},
		"one of the formula":      {[][]cnf.Clause{{{four}}}, "no new variable"},
		"twice":                   {[][]cnf.Clause{{{first}}, {{first.Not()}}}, "no new variable"},
		"by one that comes later": {[][]cnf.Clause{cnf.Cube{second}.Defining(first)}, "no new variable"},
	} {
		x := newFixture(t, Checked, chain)
		for _, definition := range test.definitions {
			x.NewRecorder().Define(definition)
		}
		if err := x.Err(); (err == nil) != (test.fault == "") || err != nil && !strings.Contains(err.Error(), test.fault) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAGenerationStartsOnlyFromWhatIsEstablished(t *testing.T) {
	for _, bequeath := range []bool{false, true} {
		x := newFixture(t, Checked, chain)
		r := x.NewRecorder()
		r.Add(clause(-1, 3), nil)
		r.Flush()
		if bequeath {
			r.Bequeath()
		}
		r.Close()
		if _, err := x.run.Begin(t.Context(), formulaOf(clause(-1, 3), clause(-3, 4), clause(2, -2)), nil); (err == nil) != bequeath {
			t.Errorf("bequeathed: %v; got %v", bequeath, err)
		}
	}
}

func TestAForkStartsFromItsParentAndGivesItsResultBack(t *testing.T) {
	x := newFixture(t, DRAT|Checked, chain)
	parent := x.NewRecorder()
	task := parent.Fork()
	task.Begin(formulaOf(clause(-1, 2), clause(-2, 3)), []cnf.Var{1, 2, 3})
	task.Add(clause(-1, 3), nil)
	task.Flush(true)
	task.Join(slices.Values([]cnf.Clause{clause(-2, 4)}))
	x.expect("-2 4 0\n")
	if len(parent.Share(batchOf(clause(-2, 4)))) == 0 {
		t.Error("the parent lacks the task's lemma")
	}
	task = parent.Fork()
	task.Begin(formulaOf(clause(1, 2)), []cnf.Var{0, 1})
	task.Flush(true)
	x.expectUnsound("a part of the formula")
}

func TestTheProofHasTheInputsNames(t *testing.T) {
	x := newFixture(t, DRAT, formulaOf(clause(7, -9000)).Renamed(func(v cnf.Var) cnf.Var { return []cnf.Var{6, 8999}[min(v, 1)] }))
	r := x.NewRecorder()
	r.Add(cnf.Clause{cnf.Var(0).Pos(), cnf.Var(1).Neg(), cnf.FirstInvented.Neg()}, nil)
	r.Flush()
	x.expect("7 -9000 -9001 0\n")
}

func FuzzMerge(f *testing.F) {
	for _, steps := range []string{"a\x04\x00d\x04\x00", "\x00", "a\x80\x00", "a\x01\x00", "a\xff\xff\xff\xff\xff\x01\x00", "x\x04\x00"} {
		f.Add((&batch{steps: []byte(steps)}).appendFrame(nil))
		f.Add((&batch{gained: []byte(steps), lost: []byte(steps)}).appendFrame(nil))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var out bytes.Buffer
		log, _ := NewRun(DRAT, &out, Mark{}).Begin(t.Context(), chain, nil)
		_ = log.Merge(&Stream{}, data)
		if _, _ = log.Flush(); !wellFormed(out.Bytes()) {
			t.Errorf("%q gave the malformed proof %q", data, &out)
		}
	})
}

func TestAFailedWriteIsKept(t *testing.T) {
	reader, writer := io.Pipe()
	reader.Close()
	log, _ := NewRun(DRAT, writer, Mark{}).Begin(t.Context(), chain, nil)
	r := log.NewRecorder()
	for range flushAt {
		r.Add(clause(-1, 3), nil)
		r.Delete(clause(-1, 3))
	}
	if _, err := log.Flush(); !errors.Is(log.Err(), io.ErrClosedPipe) || !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v, want the pipe's error", log.Err())
	}
}

func TestNoVariableOfACheckpointIsDefinedAgain(t *testing.T) {
	x := cnf.FirstInvented.Pos()
	run := NewRun(Checked, nil, Mark{})
	defer run.Close()
	if err := run.Trust(t.Context(), chain, []cnf.Clause{{x}}); err != nil {
		t.Fatal(err)
	}
	log, err := run.Begin(t.Context(), chain, nil)
	if err != nil {
		t.Fatal(err)
	}
	r := log.NewRecorder()
	defer r.Close()
	r.Define([]cnf.Clause{{x.Not()}})
	if _, unsound := errors.AsType[UnsoundError](log.Err()); !unsound {
		t.Errorf("got the error %v", log.Err())
	}
}
