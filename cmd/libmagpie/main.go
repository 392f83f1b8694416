//go:build ipasir

// Command libmagpie is Magpie as a C library with the interface IPASIR; see "make lib". It
// alone needs cgo. This file has what ipasir.c calls, and no client should.
package main

// #include <stdbool.h>
// #include <stddef.h>
// #include <stdint.h>
// #include "bridge.h"
import "C"

import (
	"runtime/cgo"
	"unsafe"

	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/tools/ipasir"
)

func init() { C.magpie_link_start() }

func main() {}

func solverOf(handle C.uintptr_t) *ipasir.Solver { return cgo.Handle(handle).Value().(*ipasir.Solver) }

func literals(at *C.int32_t, size C.size_t) []int32 { return unsafe.Slice((*int32)(at), size) }

//export magpieNew
func magpieNew() C.uintptr_t { return C.uintptr_t(cgo.NewHandle(ipasir.New())) }

//export magpieRelease
func magpieRelease(handle C.uintptr_t) {
	solverOf(handle).Close()
	cgo.Handle(handle).Delete()
}

//export magpieAdd
func magpieAdd(handle C.uintptr_t, clauses *C.int32_t, size C.size_t) {
	solverOf(handle).Add(literals(clauses, size))
}

//export magpieStart
func magpieStart(handle C.uintptr_t, clauses *C.int32_t, size C.size_t, assumptions *C.int32_t, count *C.size_t, longestLearned C.int, learned *C.size_t) C.int {
	s := solverOf(handle)
	s.Add(literals(clauses, size))
	s.Start(literals(assumptions, *count), int(longestLearned))
	return report(s, assumptions, count, learned)
}

//export magpieGoOn
func magpieGoOn(handle C.uintptr_t, stop C.bool, core *C.int32_t, count, learned *C.size_t) C.int {
	s := solverOf(handle)
	s.GoOn(bool(stop))
	return report(s, core, count, learned)
}

// report writes the core over the assumptions, and tells how many words of learned clauses wait.
func report(s *ipasir.Solver, core *C.int32_t, count, learned *C.size_t) C.int {
	*learned = C.size_t(len(s.Learned))
	if s.Searching() {
		return C.MAGPIE_SEARCHING
	}
	room := literals(core, *count)[:len(s.Answer.Core)]
	for i, l := range s.Answer.Core {
		room[i] = int32(l.Dimacs())
	}
	*count = C.size_t(len(room))
	switch s.Answer.Status {
	case engine.Satisfiable:
		return C.MAGPIE_SATISFIABLE
	case engine.Refuted:
		return C.MAGPIE_UNSATISFIABLE
	default:
		return C.MAGPIE_UNKNOWN
	}
}

//export magpieTakeLearned
func magpieTakeLearned(handle C.uintptr_t, to *C.int32_t) {
	learned := solverOf(handle).Learned
	copy(literals(to, C.size_t(len(learned))), learned)
}

//export magpieValues
func magpieValues(handle C.uintptr_t, to *C.uint8_t, size C.size_t) {
	solverOf(handle).Values(unsafe.Slice((*bool)(unsafe.Pointer(to)), size))
}
