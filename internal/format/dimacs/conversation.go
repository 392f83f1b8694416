package dimacs

import (
	"bytes"
	"context"
	"io"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Listener gets an input whose clauses and "a" lines may come in any order, each as soon as it has been
// read. It must not keep them. Its first error ends the reading, and is returned as it is.
type Listener interface {
	Add(cnf.Clause) error
	// Ask also gets the highest variable that the input has declared or used so far.
	Ask(assumptions cnf.Cube, vars int) error
}

// conversation is the parser's state under a Listener. The writer may be waiting for an answer, so
// the parser must never wait for more text than it needs.
type conversation struct {
	listener Listener // nil unless this is one
	refusal  error    // of the listener
}

// tell passes on the clause or the cube that has just ended.
func (p *parser) tell() {
	vars := p.largest
	if !p.announced {
		vars = max(vars, p.header.vars)
	}
	switch {
	case p.refusal != nil || p.checkToldZeros() != nil:
	case p.open:
		p.refusal = p.listener.Ask(cnf.Cube(p.clause), vars)
	default:
		if len(p.clause) == 0 {
			p.emptyLine = p.line
		}
		p.refusal = p.listener.Add(p.clause)
		p.clauses++
	}
	p.open, p.clause = false, p.clause[:0]
}

// checkToldZeros cannot wait for the end of the text, since a stray 0 would spoil the answers before that.
func (p *parser) checkToldZeros() error {
	if p.listener == nil || p.announced {
		return nil
	}
	return p.checkZeros()
}

// openAtOnce is open, but takes text that starts as DIMACS does without waiting for a whole signature.
func openAtOnce(ctx context.Context, r io.Reader) (*input, error) {
	in := new(input)
	in.push(ctx, r, unreadable)
	_, _ = in.Peek(1) // The layer keeps any error.
	start, _ := in.Peek(in.Buffered())
	start = bytes.TrimPrefix(start, []byte(byteOrderMark))
	if len(start) > 0 && bytes.IndexByte([]byte("pPcCa+-0123456789 \t\r\n"), start[0]) >= 0 && bytes.IndexByte(start, 0) < 0 {
		return in, nil
	}
	return in, in.recognize(ctx)
}
