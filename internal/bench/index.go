package bench

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

// Expect gives the formulas their answers from the index at path, a
// tab-separated table with the columns name and answer. It returns the names
// of the formulas that the index does not list.
func Expect(formulas []Formula, path string) (unlisted []string, err error) {
	answers, err := readIndex(path)
	if err != nil {
		return nil, err
	}
	for i, f := range formulas {
		answer, listed := answers[plainName(f.Path)]
		if !listed {
			unlisted = append(unlisted, f.Name)
		}
		formulas[i].Expected = answer
	}
	return unlisted, nil
}

var answerWords = map[string]Answer{
	"SAT": Sat, "SATISFIABLE": Sat, "UNSAT": Unsat, "UNSATISFIABLE": Unsat, "?": Unknown, "UNKNOWN": Unknown,
}

func readIndex(path string) (map[string]Answer, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.TrimPrefix(string(data), "\ufeff"), "\n")
	header := cells(strings.ToLower(lines[0]))
	nameColumn, answerColumn := slices.Index(header, "name"), slices.Index(header, "answer")
	if nameColumn < 0 || answerColumn < 0 {
		return nil, fmt.Errorf("%s:1: the header needs the columns name and answer, separated by tabs", path)
	}
	answers := map[string]Answer{}
	for i, line := range lines {
		if i == 0 || strings.TrimSpace(line) == "" {
			continue
		}
		row := cells(line)
		if len(row) <= max(nameColumn, answerColumn) {
			return nil, fmt.Errorf("%s:%d: the line lacks a name or an answer; separate columns by tabs", path, i+1)
		}
		name := plainName(row[nameColumn])
		answer, known := answerWords[strings.ToUpper(row[answerColumn])]
		if !known {
			return nil, fmt.Errorf("%s:%d: the answer must be SAT, UNSAT or ?, not %q", path, i+1, row[answerColumn])
		}
		if earlier, repeated := answers[name]; repeated && earlier != answer {
			return nil, fmt.Errorf("%s:%d: %s is listed before with another answer", path, i+1, name)
		}
		answers[name] = answer
	}
	return answers, nil
}

func cells(line string) []string {
	row := strings.Split(line, "\t")
	for i := range row {
		row[i] = strings.TrimSpace(row[i])
	}
	return row
}
