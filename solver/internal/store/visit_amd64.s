// This is visitPortably step for step, with the prefetches that Go cannot express.

#include "go_asm.h"
#include "textflag.h"

#define store AX
#define falsified BX
#define values CX
#define pool DI
#define arena R10
#define next R9
#define last DX
#define kept SI
#define ticks R14

// These are fields of the store.
#define TRAIL(field) (Store_Trail+field)(store)
#define PROPAGATOR(field) (Store_Propagator+field)(store)
#define SPANS (Store_Watches+Watches_spans)(store)
#define TICKS (Store_Meter+Meter_Stats+const_statsTicksOffset)(store)
#define END_TICKS (Store_Meter+Meter_Slices+const_endTicksOffset)(store)

// The literals of a clause follow its header.
#define LITERALS Header__size

// func visitWithPrefetches(s *Store) bool
TEXT ·visitWithPrefetches(SB), NOSPLIT, $8-9
	MOVQ s+0(FP), store
	MOVQ TRAIL(Trail_Values), values
	MOVQ (Store_Watches+Watches_Pool)(store), pool
	MOVQ (Store_Arena+Arena_Words)(store), arena
	MOVQ TICKS, ticks
	MOVB $1, ret+8(FP)

	// R11 becomes the span of the next literal's list, which is of three words.
literal:
	MOVL TRAIL(Trail_Head), R8
	CMPL R8, TRAIL(Trail_Size)
	JAE  done
	CMPL PROPAGATOR(Propagator_movedCount), $0
	JNE  done
	CMPQ ticks, END_TICKS
	JGE  done
	MOVQ TRAIL(Trail_Literals), R11
	MOVL (R11)(R8*4), falsified
	XORL $1, falsified
	MOVQ SPANS, R11
	LEAQ (falsified)(falsified*2), R12
	LEAQ (R11)(R12*4), R11
	MOVQ R11, list-8(SP)
	MOVL span_begin(R11), R12
	MOVL span_end(R11), R13
	MOVL R13, R11
	SUBL R12, R11
	CMPQ R11, PROPAGATOR(Propagator_moved+8)
	JGT  done
	INCL R8
	MOVL R8, TRAIL(Trail_Head)
	SHRL $4, R11
	LEAQ 1(ticks)(R11*1), ticks
	LEAQ (pool)(R12*8), next
	LEAQ (pool)(R13*8), last
	MOVQ next, kept
	JMP  test

	// R11 is the watch's blocker, and R13 its clause.
keep:
	MOVL R11, Watch_Blocker(kept)
	MOVL R13, Watch_Clause(kept)
	ADDQ $Watch__size, kept

test:
	CMPQ next, last
	JEQ  close
	MOVL Watch_Blocker(next), R11
	MOVL Watch_Clause(next), R13
	ADDQ $Watch__size, next
	CMPB (values)(R11*1), $0
	JGT  keep
	CMPL R13, $-1
	JNE  clause
	MOVL falsified, R15
	ORL  $const_binaryReason, R15

	// R15 is the reason.
unit:
	MOVL R11, Watch_Blocker(kept)
	MOVL R13, Watch_Clause(kept)
	ADDQ $Watch__size, kept
	CMPB (values)(R11*1), $0
	JLT  conflict
	MOVL R11, R12
	XORL $1, R12
	MOVB $1, (values)(R11*1)
	MOVB $-1, (values)(R12*1)
	MOVQ SPANS, R8
	LEAQ (R12)(R12*2), R12
	MOVL span_begin(R8)(R12*4), R8
	PREFETCHT0 (pool)(R8*8)
	MOVL R11, R12
	SHRL $1, R12
	IMUL3Q $VarState__size, R12, R12
	ADDQ TRAIL(Trail_Vars), R12
	MOVL TRAIL(Trail_Level), R8
	MOVL TRAIL(Trail_Size), R13
	MOVL R8, VarState_Level(R12)
	MOVL R15, VarState_Reason(R12)
	MOVL R13, VarState_Position(R12)
	MOVQ TRAIL(Trail_Literals), R8
	MOVL R11, (R8)(R13*4)
	INCL R13
	MOVL R13, TRAIL(Trail_Size)
	JMP  test

	// The clauses of the next two watches are fetched meanwhile. The pool is never full, so the watch at last can be read.
	// That of a binary clause wraps round to the arena's start, which costs nothing.
	// R12 is the header, R8 the index of a literal, and R15 that literal.
clause:
	MOVL Watch_Clause(next), R8
	INCL R8
	PREFETCHT0 8(arena)(R8*4)
	LEAQ Watch__size(next), R8
	CMPQ R8, last
	CMOVQHI last, R8
	MOVL Watch_Clause(R8), R8
	INCL R8
	PREFETCHT0 8(arena)(R8*4)
	INCQ ticks
	LEAQ (arena)(R13*4), R12
	MOVL LITERALS(R12), R11
	XORL (LITERALS+4)(R12), R11
	XORL falsified, R11
	CMPB (values)(R11*1), $0
	JGT  keep
	MOVL Header_search(R12), R8

onwards:
	MOVL LITERALS(R12)(R8*4), R15
	CMPB (values)(R15*1), $0
	JGE  move
	INCL R8
	CMPL R8, Header_Size(R12)
	JB   onwards
	MOVL $2, R8

again:
	CMPL R8, Header_search(R12)
	JAE  allFalse
	MOVL LITERALS(R12)(R8*4), R15
	CMPB (values)(R15*1), $0
	JGE  move
	INCL R8
	JMP  again

allFalse:
	MOVL R13, R15
	CMPL R13, PROPAGATOR(Propagator_Ignored)
	JNE  unit
	JMP  keep

move:
	MOVL R8, Header_search(R12)
	MOVL R11, LITERALS(R12)
	MOVL R15, (LITERALS+4)(R12)
	MOVL falsified, LITERALS(R12)(R8*4)
	INCQ ticks
	MOVQ SPANS, R8
	LEAQ (R15)(R15*2), R12
	LEAQ (R8)(R12*4), R8
	MOVL span_end(R8), R12
	CMPL R12, span_limit(R8)
	JAE  full
	MOVL R11, Watch_Blocker(pool)(R12*8)
	MOVL R13, Watch_Clause(pool)(R12*8)
	INCL R12
	MOVL R12, span_end(R8)
	JMP  test

full:
	MOVL PROPAGATOR(Propagator_movedCount), R12
	INCL PROPAGATOR(Propagator_movedCount)
	IMUL3Q $movedWatch__size, R12, R12
	ADDQ PROPAGATOR(Propagator_moved), R12
	MOVL R15, movedWatch_to(R12)
	MOVL R11, (movedWatch_Watch+Watch_Blocker)(R12)
	MOVL R13, (movedWatch_Watch+Watch_Clause)(R12)
	JMP  test

conflict:
	MOVL R13, PROPAGATOR(Propagator_Conflict+Conflict_Clause)
	MOVL $2, PROPAGATOR(Propagator_Conflict+Conflict_size)
	MOVL falsified, PROPAGATOR(Propagator_Conflict+Conflict_literals)
	MOVL R11, PROPAGATOR(Propagator_Conflict+Conflict_literals+4)
	MOVL $0, PROPAGATOR(Propagator_Conflict+Conflict_literals+8)
	MOVB $0, ret+8(FP)

rest:
	CMPQ next, last
	JEQ  close
	MOVQ (next), R8
	MOVQ R8, (kept)
	ADDQ $Watch__size, next
	ADDQ $Watch__size, kept
	JMP  rest

close:
	MOVQ list-8(SP), R11
	SUBQ pool, kept
	SHRQ $3, kept
	MOVL kept, span_end(R11)
	CMPB ret+8(FP), $0
	JNE  literal

done:
	MOVQ ticks, TICKS
	RET
