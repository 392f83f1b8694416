package solve

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"os"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/format/files"
	"github.com/magpie-sat/magpie/internal/format/packing"
)

// ProofFile is the file that the user has named for the proof. It keeps its old content until
// there is something to replace that with, so a run that is refused destroys no earlier proof.
type ProofFile struct {
	file    *os.File
	regular bool           // It is neither a pipe nor a device.
	out     io.WriteCloser // compresses as the name says; nil until the first write
	// unlikeFormula says that the proof cannot be taken for a formula, because it is binary
	// or LRAT, or has a deletion.
	unlikeFormula bool
	// onlyLemmas says that the file holds whole lines of text, none of them a deletion.
	onlyLemmas bool
}

// harmlessDeletion changes nothing in a proof, since its clause is a tautology. It is added to
// a text proof that has neither a deletion nor the empty clause. Such a proof would look
// exactly like a formula without a header, and the next run would refuse to overwrite it.
const harmlessDeletion = "d 1 -1 0\n"

// OpenProof opens the file for a proof with the given options. A call to Finish must follow.
func OpenProof(path string, o magpie.Options) (*ProofFile, error) {
	// The file is opened for writing only. If it is a named pipe and this process were one of
	// its readers, we would not notice when the real reader has gone.
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return nil, files.WriteError("proof", path, err)
	}
	info, err := file.Stat()
	return &ProofFile{file: file, regular: err == nil && info.Mode().IsRegular(), unlikeFormula: !o.TextProof || o.LRAT}, nil
}

func (p *ProofFile) Write(b []byte) (int, error) {
	if p.out == nil {
		if err := p.begin(); err != nil {
			return 0, err
		}
	}
	p.unlikeFormula = p.unlikeFormula || bytes.IndexByte(b, 'd') >= 0
	if len(b) > 0 {
		p.onlyLemmas = !p.unlikeFormula && b[len(b)-1] == '\n'
	}
	return p.out.Write(b)
}

// begin drops the file's old content.
func (p *ProofFile) begin() error {
	// An empty file is not truncated, because on ext4 that would make closing it wait for the disk.
	info, err := p.file.Stat()
	if p.regular && (err != nil || info.Size() > 0) {
		if err := p.file.Truncate(0); err != nil {
			return err
		}
	}
	out, err := packing.NewWriter(p.file, p.file.Name())
	if err == nil {
		p.out = out
	}
	return err
}

// Finish takes what magpie.Solve has returned, and completes the file. It returns that again, or else its own error.
func (p *ProofFile) Finish(result magpie.Result, err error) (magpie.Result, error) {
	searched := err == nil && len(result.Workers) > 0
	err = cmp.Or(err, p.close(searched, result.Answer == magpie.Unsatisfiable))
	if failed, ok := errors.AsType[*os.PathError](err); ok && failed.Path == p.file.Name() {
		return result, files.WriteError("proof", failed.Path, err)
	}
	return result, err
}

// close completes the file. If the run has searched but written no step, the old content
// must still go, and an empty proof takes its place.
func (p *ProofFile) close(searched, refuted bool) (err error) {
	if p.out == nil && searched {
		err = p.begin()
	}
	if p.onlyLemmas && p.regular && !refuted {
		_, err = io.WriteString(p.out, harmlessDeletion)
	}
	if p.out != nil && err == nil {
		err = p.out.Close()
	}
	return cmp.Or(err, p.file.Close())
}
