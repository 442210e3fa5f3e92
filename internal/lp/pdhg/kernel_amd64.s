//go:build !purego

#include "textflag.h"

// func step(offset []float32, bounds []limits, depths []int32, rest []entries, other []float32, kept, length float32)
TEXT ·step(SB), NOSPLIT, $0-128
	MOVQ   offset_base+0(FP), DI
	MOVQ   bounds_base+24(FP), R8
	MOVQ   depths_base+48(FP), R9
	MOVQ   depths_len+56(FP), R10
	MOVQ   rest_base+72(FP), SI
	MOVQ   other_base+96(FP), R11
	MOVSS  kept+120(FP), X8
	MOVSS  length+124(FP), X9
	SHUFPS $0, X8, X8
	SHUFPS $0, X9, X9
	TESTQ  R10, R10
	JZ     done

slice:
	XORPS X0, X0
	MOVL  (R9), CX
	TESTL CX, CX
	JZ    project

// Four loads beat a gather instruction on most processors.
entry:
	MOVQ     (SI), AX
	MOVQ     8(SI), DX
	MOVL     AX, BX
	MOVL     DX, R12
	SHRQ     $32, AX
	SHRQ     $32, DX
	MOVSS    (R11)(BX*4), X1
	MOVSS    (R11)(AX*4), X2
	MOVSS    (R11)(R12*4), X3
	MOVSS    (R11)(DX*4), X4
	MOVUPS   16(SI), X5
	UNPCKLPS X2, X1
	UNPCKLPS X4, X3
	MOVLHPS  X3, X1
	MULPS    X5, X1
	ADDPS    X1, X0
	ADDQ     $32, SI
	DECL     CX
	JNZ      entry

project:
	MOVUPS (DI), X1
	MOVUPS (R8), X2
	MOVUPS 16(R8), X3
	MOVUPS 32(R8), X4
	MULPS  X8, X1
	MULPS  X9, X0
	ADDPS  X1, X0
	ADDPS  X2, X0
	MAXPS  X3, X0
	MINPS  X4, X0
	ADDPS  X0, X0
	SUBPS  X1, X0
	MOVUPS X0, (DI)
	ADDQ   $16, DI
	ADDQ   $48, R8
	ADDQ   $4, R9
	DECQ   R10
	JNZ    slice

done:
	RET
