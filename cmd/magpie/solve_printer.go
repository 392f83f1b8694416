package main

import (
	"fmt"
	"io"
	"iter"
	"math/rand/v2"
	"strconv"
	"strings"
	"sync"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/format/files"
)

const (
	modelLineWidth = 80
	modelBuffer    = 1 << 16
)

// printer writes the "c", "s" and "v" lines. It prints no comment after the answer, and nothing
// at all after a write has failed. It has a lock because an abandoned search may still use it.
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

// withoutLineEnds keeps a comment on one line, even if it quotes a file name with a line end.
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

// answer prints the "s" line, unless it is out already.
func (p *printer) answer(answer magpie.Answer) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if !p.answered {
		p.answered = true
		p.write(fmt.Appendf(nil, "s %v\n", answer))
	}
}

// completeModel yields a literal for each variable up to vars. Those that the model leaves out
// are in no clause, and get the phase that the options ask for.
func completeModel(model magpie.Model, vars magpie.Var, options magpie.Options) iter.Seq[magpie.Lit] {
	return func(yield func(magpie.Lit) bool) {
		random := rand.New(rand.NewPCG(options.Seed, 0))
		for v := magpie.Var(1); v <= vars; v++ {
			l := v.Neg()
			switch {
			case len(model) > 0 && model[0].Var() == v:
				l, model = model[0], model[1:]
			case options.Phase == magpie.PhaseTrue, options.Phase == magpie.PhaseRandom && random.IntN(2) == 0:
				l = v.Pos()
			}
			if !yield(l) {
				return
			}
		}
	}
}

func (p *printer) model(model iter.Seq[magpie.Lit]) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	text, width := []byte("v"), len("v")
	var digits []byte
	put := func(number int) {
		digits = strconv.AppendInt(digits[:0], int64(number), 10)
		width += 1 + len(digits)
		if width > modelLineWidth {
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
		put(int(l))
	}
	put(0)
	p.write(append(text, '\n'))
}

func (p *printer) write(text []byte) {
	if p.err != nil {
		return
	}
	if _, err := p.out.Write(text); err != nil {
		p.err = files.WriteError("answer", "standard output", err)
		p.onFail(p.err)
	}
}
