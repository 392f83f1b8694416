package main

import (
	"bufio"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// The input stays open throughout, so a reply that waits for more of it hangs the test.
func TestEachQuestionIsAnsweredAsItArrives(t *testing.T) {
	for _, header := range []string{"p inccnf\n", "c\np cnf 2 3\r\n", ""} {
		p := newProcess(t, "--each", "-q")
		p.Stdout = nil
		in, _ := p.StdinPipe()
		out, _ := p.StdoutPipe()
		p.start()
		replies := bufio.NewReader(out)
		for _, turn := range [][2]string{
			{header + "1 2 0\na -1 0\n", "s SATISFIABLE\nv -1 2 0\n"},
			{"a -2 -1 0\r", "s UNSATISFIABLE\nf -2 -1 0\n"},
			{"\nc i\n-2 0 a 0\n", "s SATISFIABLE\nv 1 -2 0\n"},
			{"a 1 2 0\nc\n", "s UNSATISFIABLE\nf 2 0\n"},
			{"-1 0\na 1 0\n", "s UNSATISFIABLE\nf 0\n"},
		} {
			got := make([]byte, len(turn[1]))
			if _, err := io.WriteString(in, turn[0]); err != nil {
				t.Fatal(err)
			}
			if _, err := io.ReadFull(replies, got); err != nil || string(got) != turn[1] {
				t.Fatalf("%q got %q and the error %v, want %q", turn[0], got, err, turn[1])
			}
		}
		in.Close()
		if rest, _ := io.ReadAll(replies); len(rest) > 0 || p.exits(exitUnsatisfiable).stderr.Len() > 0 {
			t.Errorf("%q came last from %v", rest, p)
		}
	}
}

func TestABadLineEndsAConversationAtOnce(t *testing.T) {
	p := newProcess(t, "--each", "-qn")
	in, _ := p.StdinPipe()
	if _, err := io.WriteString(in, "1 0\na 1 0\n2 x 0\n"); err != nil {
		t.Fatal(err)
	}
	if p.exits(exitError); p.stdout.String() != "s SATISFIABLE\n" || !strings.Contains(p.stderr.String(), `line 3: "x" is not a literal`) {
		t.Error(p)
	}
}

func TestEachQuestionHasItsOwnLimit(t *testing.T) {
	pigeons := contentOf(t, familyFile(t, gen.Pigeonhole{Holes: 9, Pigeons: 10}))
	p := newProcess(t, "--each", "-qn", "-c", "50", tempFile(t, pigeons+"a 0\na 1 10 0\na 0\n")).exits(exitOK)
	if got := p.stdout.String(); got != "s UNKNOWN\ns UNSATISFIABLE\nf 1 10 0\ns UNKNOWN\n" {
		t.Errorf("got %q", got)
	}
	newProcess(t, "--each", "-q", "-t", "0.3", tempFile(t, contentOf(t, endlessFile(t))+"a 0\na 0\n")).answers(exitOK)
}

func TestEachRefusesWhatItCannotServe(t *testing.T) {
	questions := tempFile(t, "p inccnf\n1 2 0\na -1 0\n-2 0\na -1 0\n")
	newProcess(t, questions).failsWith("give --each")
	newProcess(t, questions, "--each", "--verify").failsWith("cannot take a proof")
	newProcess(t, questions, "--each", "--models=2").failsWith("leave out --models")
	for _, stray := range []string{"p cnf 2 1\n1 2 0\n0\na 1 0\n", "1 2 0\n0 1 0\na 1 0\n"} {
		newProcess(t, tempFile(t, stray), "--each").failsWith("a lone 0")
	}
	newProcess(t, tempFile(t, "p inccnf\n0\na 1 0\n"), "--each").exits(exitUnsatisfiable)
	newProcess(t, cleanSat, "--each").failsWith(`no "a" line`)
	newProcess(t, tempFile(t, "1 2 0\na 1"), "--each").failsWith("ends inside")
}

func TestCubesMayFollowTheClausesOfPlainDIMACS(t *testing.T) {
	const clauses = "p cnf 4 2\n1 2 0\n-1 3 0\n"
	newProcess(t, tempFile(t, clauses+"a -2 0\n")).answers(exitSatisfiable).prints("v 1 -2 3 -4 0")
	newProcess(t, tempFile(t, clauses+"a -2 -3 0\n")).answers(exitUnsatisfiable)
	newProcess(t, tempFile(t, "p cnf 2 1\na 1 0\n1 2 0\n")).failsWith("QBF")
}

func TestEachReadsNoMoreThanFits(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("other systems measure memory otherwise")
	}
	clauses := strings.NewReader(strings.Repeat("1 2 3 4 5 6 7 8 9 0\n", 3<<20))
	p := newProcess(t, "--each", "--memory", "60M").reading(clauses).exits(exitError)
	if !strings.Contains(p.stderr.String(), "does not fit in") || clauses.Len() == 0 {
		t.Errorf("%d bytes are left unread by %v", clauses.Len(), p)
	}
}
