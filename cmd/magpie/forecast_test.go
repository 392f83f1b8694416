package main

import (
	"encoding/json"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const forecastTimes = "seconds\r\n10\r\n20\r\n40\r\n80\r\n"

func TestForecastPrintsATableAndAdvice(t *testing.T) {
	path := tempFile(t, forecastTimes)
	p := newProcess(t, "forecast", path, "--workers", "4").exits(exitOK).prints("so use portfolio.\n")
	if words := strings.Join(strings.Fields(p.stdout.String()), " "); !strings.Contains(words, " 4 safe ideal 15.84 5 10 10 20 40 ") {
		t.Errorf("the row of safe is missing from %v", p)
	}
	newProcess(t, "forecast", path, "--workers", "4", "--case", "one-solution").exits(exitOK).prints("9.375")
}

func TestForecastJSONHasTheFixedKeys(t *testing.T) {
	p := newProcess(t, "forecast", "-", "--workers", "8,64", "--json").reading(strings.NewReader("1\n1\n1\n1\n1000000\n")).exits(exitOK)
	var rows []map[string]json.RawMessage
	if err := json.Unmarshal(p.stdout.Bytes(), &rows); err != nil || len(rows) != 14 {
		t.Fatalf("got %d rows and %v from %v", len(rows), err, p)
	}
	var got []string
	for _, key := range slices.Sorted(maps.Keys(rows[10])) {
		got = append(got, key+"="+string(rows[10][key][:min(len(rows[10][key]), 7)]))
	}
	const want = `expected=2.68497 lower_bound=false max=125000 median=0.125 min=0.125 ` +
		`partitioning="ideal" q1=0.125 q3=0.125 strategy="safe" workers=64`
	if strings.Join(got, " ") != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestForecastPageDestroysNothing(t *testing.T) {
	times, formula, dir := tempFile(t, forecastTimes), tempFile(t, "p cnf 1 1\n1 0\n"), t.TempDir()
	draw := func(page string) *childProcess {
		return newProcess(t, "forecast", times, "--workers=4", "--html", page)
	}
	draw(times).failsWith("also the input")
	draw(formula).failsWith("looks like a formula")
	draw(dir).failsWith("a directory")
	draw("").failsWith("--html needs the name of a file")
	draw(filepath.Join(dir, "absent", "page.html")).failsWith("cannot write the page")
	page := filepath.Join(dir, "page.html")
	for range 2 {
		draw(page).exits(exitOK).prints("14.57")
	}
	if text := contentOf(t, page); !strings.Contains(text, "<svg") || !strings.Contains(text, "14.57") {
		t.Errorf("got the page %.2000s", text)
	}
}

func TestForecastNamesTheCauseOfAnError(t *testing.T) {
	times, bad := tempFile(t, forecastTimes), tempFile(t, "1\n2,5\n")
	newProcess(t, "forecast", bad, "--workers=4").failsWith(bad + ": line 2: ")
	newProcess(t, "forecast", "absent.txt", "--workers=4").failsWith("absent.txt: cannot read the times")
	newProcess(t, "forecast", t.TempDir(), "--workers=4").failsWith("cannot read the times")
	newProcess(t, "forecast", "--workers=4").failsWith("give one file of times")
	newProcess(t, "forecast", times).failsWith("give --workers")
	newProcess(t, "forecast", times, "--workers=4", "--case=sat").failsWith("one-solution")
	for _, workers := range []string{"0", "-4", "8,", "1,024", "many", "1000000001"} {
		newProcess(t, "forecast", times, "--workers="+workers).failsWith("want numbers from 1 to")
	}
}
