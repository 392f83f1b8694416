package bench

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func resumed(t *testing.T, p *Plan, path string) Row {
	t.Helper()
	var err error
	if p.Journal, err = OpenJournal(path); err != nil {
		t.Fatal(err)
	}
	defer p.Journal.Close()
	return measured(t, p)
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestResumingRunsOnlyWhatIsNew(t *testing.T) {
	log, journal := filepath.Join(t.TempDir(), "log"), filepath.Join(t.TempDir(), "journal")
	p := newPlan(t, sparse, fake("a", "log:"+log, "exit:10"))
	if first, again := resumed(t, p, journal), resumed(t, p, journal); !reflect.DeepEqual(first, again) {
		t.Errorf("%+v came back as %+v", first, again)
	}
	total := 1
	for _, step := range []struct {
		name   string
		change func()
		runs   int
	}{
		{"label", func() { p.Contenders[0].Name = "b" }, 0},
		{"torn line", func() { write(t, journal, strings.TrimSuffix(read(t, journal), "}}\n")) }, 1},
		{"limit", func() { p.Limit *= 2 }, 1},
		{"formula", func() { write(t, p.Formulas[0].Path, "p cnf 1 1\n1 0\n") }, 1},
		{"command", func() { p.Contenders[0] = fake("b", "log:"+log, "exit:20") }, 1},
		{"repeats", func() { p.Runs = 2 }, 1},
		{"twin", func() { p.Contenders = append(p.Contenders, fake("c", "log:"+log, "exit:20")) }, 2},
		{"nothing", func() {}, 0},
	} {
		step.change()
		resumed(t, p, journal)
		total += step.runs
		if got := strings.Count(read(t, log), "\n"); got != total {
			t.Fatalf("after %q there are %d runs, want %d", step.name, got, total)
		}
	}
}

func TestJudgingSpansABreak(t *testing.T) {
	journal := filepath.Join(t.TempDir(), "journal")
	p := newPlan(t, sparse)
	for _, step := range []struct {
		joins Contender
		first Status
	}{{fake("a", "exit:20"), Solved}, {fake("b", "exit:10"), Disputed}, {fake("c", "say:v -7 100 0", "exit:10"), Wrong}} {
		p.Contenders = append(p.Contenders, step.joins)
		if got := resumed(t, p, journal).Runs[0].Status; got != step.first {
			t.Errorf("with %s the first run is %s, want %s", step.joins.Name, got, step.first)
		}
	}
}

func TestOtherFilesAreRefusedUntouched(t *testing.T) {
	for content, want := range map[string]string{sparse: "not a journal", "{": "not a journal", journalHeader + "{}\ntorn": ":2: the journal is damaged"} {
		path := write(t, filepath.Join(t.TempDir(), "file"), content)
		if _, err := OpenJournal(path); err == nil || !strings.Contains(err.Error(), want) || read(t, path) != content {
			t.Errorf("%q gave %v, and became %q", content, err, read(t, path))
		}
	}
}

func TestAJournalServesOneRunAtATime(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal")
	first, err := OpenJournal(path)
	if err != nil {
		t.Fatal(err)
	}
	const unfinished = journalHeader + `{"Key":`
	write(t, path, unfinished)
	_, err = OpenJournal(path)
	if err == nil || !strings.Contains(err.Error(), "in use by another run") || read(t, path) != unfinished {
		t.Errorf("got %v, and the journal became %q", err, read(t, path))
	}
	first.Close()
	second, err := OpenJournal(path)
	if err != nil {
		t.Fatal(err)
	}
	second.Close()
}
