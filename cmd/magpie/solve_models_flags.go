package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/magpie-sat/magpie"
)

// modelsFlag is how many models to list, or 0 for the usual one.
type modelsFlag int64

const allModels modelsFlag = math.MaxInt64

func (m *modelsFlag) Set(text string) error {
	n, err := strconv.ParseInt(text, 10, 64)
	switch {
	case text == "all":
		*m = allModels
	case err != nil || n < 1:
		return errors.New("give a count from 1, or all")
	default:
		*m = modelsFlag(n)
	}
	return nil
}

func (*modelsFlag) String() string { return "" }
func (*modelsFlag) Type() string   { return "N|all" }

// variablesFlag is a list such as 1,4,10-20, or all.
type variablesFlag struct {
	spans []variableSpan
	all   bool
}

type variableSpan struct{ first, last magpie.Var }

func (f *variablesFlag) given() bool { return f.all || len(f.spans) > 0 }

func (f *variablesFlag) Set(text string) error {
	if text == "all" {
		f.all = true
		return nil
	}
	for item := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(strings.TrimSpace(item), "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.Atoi(from)
		last, lastErr := strconv.Atoi(to)
		if firstErr != nil || lastErr != nil || first < 1 || last < first || last > int(magpie.MaxVar) {
			return fmt.Errorf("%q is neither a variable nor a range of them; give a list such as 1,4,10-20, or all", item)
		}
		f.spans = append(f.spans, variableSpan{magpie.Var(first), magpie.Var(last)})
	}
	return nil
}

func (f *variablesFlag) upTo(vars magpie.Var) (variables []magpie.Var, err error) {
	for _, span := range f.spans {
		if span.last > vars {
			return nil, fmt.Errorf("--project names variable %d, but the formula has only %d", span.last, vars)
		}
		for v := span.first; v <= span.last; v++ {
			variables = append(variables, v)
		}
	}
	return variables, nil
}

func (*variablesFlag) String() string { return "" }
func (*variablesFlag) Type() string   { return "variables" }
