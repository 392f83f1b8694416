package dimacs

// This file uses a file's name as evidence of its format. The name counts only where there is no
// header.

import (
	"path/filepath"
	"strings"

	"github.com/magpie-sat/magpie/internal/format/packing"
)

// otherExtensions describes the formulas that would be misread as clauses without a header.
var otherExtensions = map[string]string{
	".wdimacs": maxSAT, ".mcnf": maxSAT,
	".qdimacs": qbf, ".dqdimacs": qbf, ".qcnf": qbf,
	".opb": opb, ".pbo": opb, ".wbo": wbo,
	".xcnf": xor, ".xnf": xor, ".knf": knf, ".cnf+": cnfPlus, ".cnfp": cnfPlus, ".gcnf": groupCNF, ".dnf": dnf,
	".smt2": smtLib, ".aag": aiger, ".aig": aiger, ".col": graph,
}

// extension is the end of a file's name that tells its format, in lower case.
type extension string

// extensionOf ignores the extensions of compression, and the .txt that browsers and Notepad add.
func extensionOf(name string) extension {
	return extension(filepath.Ext(strings.TrimSuffix(packing.Bare(name), ".txt")))
}

func (e extension) otherFormat() string {
	if strings.HasSuffix(string(e), "wcnf") { // Its variants put a letter or two in front.
		return maxSAT
	}
	return otherExtensions[string(e)]
}

func (e extension) saysCubes() bool { return e == ".icnf" || e == ".cubes" }
func (e extension) saysProof() bool { return e == ".drat" || e == ".drup" || e == ".lrat" }

func (e extension) saysFormula() bool {
	return e == ".cnf" || e == ".dimacs" || e.saysCubes() || e.otherFormat() != ""
}

// checkName refuses a text that begins without a header if its name says that it is not CNF.
func (p *parser) checkName() error {
	switch format := p.extension.otherFormat(); {
	case p.started():
		return nil
	case format != "":
		return problemAt(p.line, "there is no header, and the name (%s) says that this is %s; convert the formula to plain CNF", p.extension, format)
	case p.extension.saysProof():
		return problemAt(p.line, "there is no header, and the name (%s) says that this is a proof; name the formula first and the proof second", p.extension)
	}
	return nil
}
