package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// verdict is how our figures stand to a paper's finding.
type verdict string

const (
	agrees  verdict = "**Agrees.**"
	differs verdict = "**Differs.**"
	unclear verdict = "**No clear difference.**"
)

// margin is the share by which two figures must differ before that counts.
const margin = 0.1

// below judges the claim that a is less than b.
func below(a, b float64) verdict {
	switch {
	case a*(1+margin) < b:
		return agrees
	case b*(1+margin) < a:
		return differs
	}
	return unclear
}

// holds judges a claim that is either true or false.
func holds(claim bool) verdict {
	if claim {
		return agrees
	}
	return differs
}

// all judges a claim that has several parts.
func all(parts ...verdict) verdict {
	for _, v := range []verdict{differs, unclear} {
		if slices.Contains(parts, v) {
			return v
		}
	}
	return agrees
}

// figure gives three significant digits, without an exponent.
func figure(v float64) string {
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return "n/a"
	case v == 0:
		return "0"
	}
	return strconv.FormatFloat(v, 'f', max(0, 2-int(math.Floor(math.Log10(v)))), 64)
}

func workers(n int) string {
	if n == 1 {
		return "1 worker"
	}
	return fmt.Sprintf("%d workers", n)
}
