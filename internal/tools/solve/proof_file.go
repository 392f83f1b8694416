package solve

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"os"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/format/files"
	"github.com/magpie-sat/magpie/internal/format/packing"
)

// ProofFile is the file that the user has named for the proof. It keeps its old content until
// there is something to replace that with, so a run that is refused destroys no earlier proof.
type ProofFile struct {
	output  files.Output
	sharing files.Sharing
	lease   *checkpoint.Lease // may be nil
	file    *files.Draft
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
// The lease may be nil.
func OpenProof(path string, o magpie.Options, lease *checkpoint.Lease) (*ProofFile, error) {
	p := &ProofFile{output: files.Output{Content: "proof", Path: path}, lease: lease, unlikeFormula: !o.TextProof || o.LRAT}
	if lease != nil {
		p.sharing = files.Sharing{Fence: lease, Replace: o.Standby}
	}
	// The file is opened for writing only. If it is a named pipe and this process were one of
	// its readers, we would not notice when the real reader has gone.
	file, err := p.sharing.Open(p.output)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	p.file, p.regular = &files.Draft{File: file}, err == nil && info.Mode().IsRegular()
	return p, nil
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
	draft, err := p.sharing.Replacement(p.output)
	switch {
	case err != nil:
	case draft == nil:
		err = files.Empty(p.file.File)
	default:
		p.file.Close()
		// If the run only repeats an answer, the old proof may be whole and have readers. It stays until the new one is whole too.
		if p.file = draft; !p.lease.Finished() {
			err = draft.Publish()
		}
	}
	if err != nil {
		return err
	}
	out, err := packing.NewWriter(p.file, p.output.Path)
	if err == nil {
		p.out = out
	}
	return err
}

// Finish takes what magpie.Solve has returned, and completes the file. It returns that again, or else its own error.
func (p *ProofFile) Finish(result magpie.Result, err error) (magpie.Result, error) {
	searched := err == nil && len(result.Workers) > 0
	err = cmp.Or(err, p.close(searched, result.Answer == magpie.Unsatisfiable))
	if err == nil && result.Answer != magpie.Unknown {
		err = p.file.Publish()
	}
	p.file.Discard()
	if failed, ok := errors.AsType[*os.PathError](err); ok && failed.Path == p.file.Name() {
		return result, files.WriteError("proof", p.output.Path, err)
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
