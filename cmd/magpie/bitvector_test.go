package main

import (
	"fmt"
	"slices"
	"strings"
)

// blaster turns claims about bit vectors into AND gates, and those into clauses, as Lean's bv_decide does.
type blaster struct {
	vars    int
	clauses [][]int
	gates   map[[2]int]int
}

// word has the lowest bit first.
type word []int

// zero is the literal that is always false.
const zero = 1

func newBlaster() *blaster {
	return &blaster{vars: zero, clauses: [][]int{{-zero}}, gates: map[[2]int]int{}}
}

func (b *blaster) input(bits int) (w word) {
	for range bits {
		b.vars++
		w = append(w, b.vars)
	}
	return w
}

func (b *blaster) and(x, y int) int {
	x, y = min(x, y), max(x, y)
	switch {
	case x == zero || y == zero || x == -y:
		return zero
	case x == -zero || x == y:
		return y
	case y == -zero:
		return x
	}
	if b.gates[[2]int{x, y}] == 0 {
		out := b.input(1)[0]
		b.gates[[2]int{x, y}], b.clauses = out, append(b.clauses, []int{-out, x}, []int{-out, y}, []int{out, -x, -y})
	}
	return b.gates[[2]int{x, y}]
}

func (b *blaster) or(x, y int) int  { return -b.and(-x, -y) }
func (b *blaster) xor(x, y int) int { return b.and(b.or(x, y), -b.and(x, y)) }

func bitwise(gate func(x, y int) int, x, y word) (w word) {
	for i := range x {
		w = append(w, gate(x[i], y[i]))
	}
	return w
}

func (b *blaster) add(x, y word) (sum word) {
	carry := zero
	for i := range x {
		half := b.xor(x[i], y[i])
		sum, carry = append(sum, b.xor(half, carry)), b.or(b.and(x[i], y[i]), b.and(half, carry))
	}
	return sum
}

func shifted(x word, by int) word { return append(slices.Repeat(word{zero}, by), x[:len(x)-by]...) }

func (b *blaster) multiply(x, y word) word {
	product := shifted(x, len(x))
	for i, bit := range y {
		product = b.add(product, bitwise(b.and, shifted(x, i), slices.Repeat(word{bit}, len(x))))
	}
	return product
}

// differ returns a formula whose models are the counterexamples to x = y.
func (b *blaster) differ(x, y word) string {
	differs := zero
	for _, bit := range bitwise(b.xor, x, y) {
		differs = b.or(differs, bit)
	}
	var text strings.Builder
	fmt.Fprintf(&text, "p cnf %d %d\n", b.vars, len(b.clauses)+1)
	for _, c := range append(b.clauses, []int{differs}) {
		fmt.Fprintln(&text, strings.Trim(fmt.Sprint(c), "[]"), 0)
	}
	return text.String()
}

// claims are equations over three words, with two widths each.
var claims = []struct {
	name   string
	holds  bool
	widths [2]int
	sides  func(b *blaster, x, y, z word) (word, word)
}{
	{"(x+y)+z = x+(y+z)", true, [2]int{8, 32}, func(b *blaster, x, y, z word) (word, word) {
		return b.add(b.add(x, y), z), b.add(x, b.add(y, z))
	}},
	{"x*y = y*x", true, [2]int{4, 6}, func(b *blaster, x, y, _ word) (word, word) { return b.multiply(x, y), b.multiply(y, x) }},
	{"x*(y+z) = x*y+x*z", true, [2]int{3, 4}, func(b *blaster, x, y, z word) (word, word) {
		return b.multiply(x, b.add(y, z)), b.add(b.multiply(x, y), b.multiply(x, z))
	}},
	{"x+y = (x^y)+2(x&y)", true, [2]int{16, 64}, func(b *blaster, x, y, _ word) (word, word) {
		return b.add(x, y), b.add(bitwise(b.xor, x, y), shifted(bitwise(b.and, x, y), 1))
	}},
	{"x+y = (x|y)+(x&y)", true, [2]int{8, 64}, func(b *blaster, x, y, _ word) (word, word) {
		return b.add(x, y), b.add(bitwise(b.or, x, y), bitwise(b.and, x, y))
	}},
	{"x+x = 2x", true, [2]int{1, 32}, func(b *blaster, x, _, _ word) (word, word) { return b.add(x, x), shifted(x, 1) }},
	{"x+y = x^y", false, [2]int{2, 64}, func(b *blaster, x, y, _ word) (word, word) { return b.add(x, y), bitwise(b.xor, x, y) }},
	{"x*x = x", false, [2]int{4, 16}, func(b *blaster, x, _, _ word) (word, word) { return b.multiply(x, x), x }},
	{"x*(y+z) = x*y+z", false, [2]int{4, 12}, func(b *blaster, x, y, z word) (word, word) {
		return b.multiply(x, b.add(y, z)), b.add(b.multiply(x, y), z)
	}},
	{"x&(y+z) = (x&y)+(x&z)", false, [2]int{8, 32}, func(b *blaster, x, y, z word) (word, word) {
		return bitwise(b.and, x, b.add(y, z)), b.add(bitwise(b.and, x, y), bitwise(b.and, x, z))
	}},
}
