package main

import (
	"fmt"
	"io"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/format/files"
)

const (
	modelLineWidth = 80
	oneLine        = math.MaxInt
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
	buffer   []byte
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
func (p *printer) answer(answer magpie.Answer) { p.verdict(statusLine(answer)) }

func statusLine(answer magpie.Answer) string { return "s " + answer.String() + "\n" }

// verdict is answer in another solver's words.
func (p *printer) verdict(text string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if !p.answered {
		p.answered = true
		p.write([]byte(text))
	}
}

// expectAnswer allows comments and an "s" line again.
func (p *printer) expectAnswer() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.answered = false
}

// reply answers one of many questions. A short reply is one write, so that its reader wakes only once.
func (p *printer) reply(result magpie.Result, model iter.Seq[magpie.Lit]) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.answered {
		return // The search was abandoned.
	}
	p.answered = true
	p.buffer = append(p.buffer[:0], statusLine(result.Answer)...)
	if model != nil {
		p.buffer = p.appendList(p.buffer, "v", modelLineWidth, model)
	} else if result.Answer == magpie.Unsatisfiable {
		p.buffer = p.appendList(p.buffer, "f", oneLine, slices.Values(result.Failed))
	}
	p.write(p.buffer)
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

func (p *printer) model(model iter.Seq[magpie.Lit]) { p.list("v", modelLineWidth, model) }

func (p *printer) list(tag string, lineWidth int, literals iter.Seq[magpie.Lit]) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.write(p.appendList(nil, tag, lineWidth, literals))
}

// appendList starts each line with the tag, which may be empty, and ends the list in 0. It writes out
// the text whenever that has grown long, and returns the rest.
func (p *printer) appendList(text []byte, tag string, lineWidth int, literals iter.Seq[magpie.Lit]) []byte {
	text = append(text, tag...)
	width := len(tag)
	var digits []byte
	put := func(number int) {
		digits = strconv.AppendInt(digits[:0], int64(number), 10)
		if len(text) >= modelBuffer {
			p.write(text)
			text = text[:0]
		}
		if width+1+len(digits) > lineWidth {
			text, width = append(append(text, '\n'), tag...), len(tag)
		}
		if width > 0 {
			text = append(text, ' ')
		}
		text, width = append(text, digits...), width+1+len(digits)
	}
	for l := range literals {
		if p.err != nil {
			break
		}
		put(int(l))
	}
	put(0)
	return append(text, '\n')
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
