package main

import (
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"
	"sync"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/cnf"
)

const (
	modelLineWidth = 80
	modelBuffer    = 1 << 16
)

// printer writes the "c", "s" and "v" lines. Nothing follows the answer or a
// failed write, even from a search that was left behind.
type printer struct {
	out    io.Writer
	quiet  bool
	onFail func(error)

	mutex    sync.Mutex
	answered bool
	err      error
}

func newPrinter(out io.Writer, quiet bool, onFail func(error)) *printer {
	return &printer{out: out, quiet: quiet, onFail: onFail}
}

// A file's name may hold line ends.
var withoutLineEnds = strings.NewReplacer("\n", `\n`, "\r", `\r`)

func (p *printer) commentf(format string, args ...any) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if !p.quiet && !p.answered {
		p.write([]byte("c " + withoutLineEnds.Replace(fmt.Sprintf(format, args...)) + "\n"))
	}
}

func (p *printer) failure() error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.err
}

// answer prints the "s" line, and the model unless that is nil.
func (p *printer) answer(answer magpie.Answer, model iter.Seq[cnf.Lit]) error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.answered = true
	p.write(fmt.Appendf(nil, "s %v\n", answer))
	if model != nil {
		p.model(model)
	}
	return p.err
}

func (p *printer) model(model iter.Seq[cnf.Lit]) {
	text, width := []byte("v"), len("v")
	var digits []byte
	put := func(number int) {
		digits = strconv.AppendInt(digits[:0], int64(number), 10)
		if width += 1 + len(digits); width > modelLineWidth {
			text = append(text, '\n')
			if len(text) >= modelBuffer {
				p.write(text)
				text = text[:0]
			}
			text, width = append(text, 'v'), len("v ")+len(digits)
		}
		text = append(append(text, ' '), digits...)
	}
	for l := range model {
		if p.err != nil {
			return
		}
		put(l.Dimacs())
	}
	put(0)
	p.write(append(text, '\n'))
}

func (p *printer) write(text []byte) {
	if p.err != nil {
		return
	}
	if _, err := p.out.Write(text); err != nil {
		p.err = writeError("answer", "standard output", err)
		p.onFail(p.err)
	}
}
