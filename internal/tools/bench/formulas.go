package bench

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
)

// Formula is a file to solve.
type Formula struct {
	Name     string // the file's name without .xz and the like, or its path if names repeat
	Path     string
	Expected Answer
}

var (
	compression = regexp.MustCompile(`(?i)\.(gz|bz2|xz|lzma|zst|zstd)$`)
	extension   = regexp.MustCompile(`(?i)\.(cnf|dimacs)$`)
)

func plainName(path string) string { return compression.ReplaceAllString(filepath.Base(path), "") }

// Find lists the named files, and the formulas anywhere in the named
// directories, each once.
func Find(paths []string) ([]Formula, error) {
	var formulas []Formula
	seen, uses := map[string]bool{}, map[string]int{}
	for _, path := range paths {
		files, err := expand(filepath.Clean(path))
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			if !seen[file] {
				seen[file] = true
				uses[plainName(file)]++
				formulas = append(formulas, Formula{Name: plainName(file), Path: file})
			}
		}
	}
	for i, f := range formulas {
		if uses[f.Name] > 1 {
			formulas[i].Name = f.Path
		}
	}
	return formulas, nil
}

func expand(path string) ([]string, error) {
	info, err := os.Stat(path)
	if err != nil || !info.IsDir() {
		return []string{path}, err
	}
	var files []string
	// The separator makes the walk follow path if it is a link.
	err = filepath.WalkDir(path+string(filepath.Separator), func(file string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && extension.MatchString(plainName(file)) {
			files = append(files, file)
		}
		return err
	})
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("%s holds no .cnf or .dimacs file, plain or compressed: name other files one by one", path)
	}
	return files, err
}
