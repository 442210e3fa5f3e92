//go:build !purego

#include "textflag.h"

// LIST writes a lane's entry, whose value is in place, and keeps it if the low bit of DX is set and its column can move.
#define LIST(lane) \
	MOVL    (4*lane)(R9), AX  \
	MOVQ    AX, (DI)          \
	MOVBLZX (R8)(AX*1), AX    \
	ANDL    $7, AX            \
	MOVQ    (R13)(AX*8), AX   \
	ANDL    DX, AX            \
	SHRL    $1, DX            \
	SHLL    $4, AX            \
	ADDQ    AX, DI

// func priceSlices(row []lu.Entry, slices []slice, layers []layer, y []float64, state []State, least float64) (count int)
TEXT ·priceSlices(SB), NOSPLIT, $0-136
	MOVQ     row_base+0(FP), DI
	MOVQ     slices_base+24(FP), R9
	MOVQ     slices_len+32(FP), R10
	MOVQ     layers_base+48(FP), SI
	MOVQ     y_base+72(FP), R11
	MOVQ     state_base+96(FP), R8
	LEAQ     ·movable(SB), R13
	MOVSD    least+120(FP), X8
	UNPCKLPD X8, X8
	PCMPEQL  X9, X9
	PSRLQ    $1, X9 // all but the sign
	TESTQ    R10, R10
	JZ       done

slice:
	XORPS X0, X0
	XORPS X1, X1
	MOVL  16(R9), CX
	TESTL CX, CX
	JZ    list

layer:
	MOVL   (SI), AX
	MOVL   4(SI), BX
	MOVL   8(SI), DX
	MOVL   12(SI), R12
	MOVSD  (R11)(AX*8), X2
	MOVHPD (R11)(BX*8), X2
	MOVSD  (R11)(DX*8), X3
	MOVHPD (R11)(R12*8), X3
	MOVUPD 16(SI), X4
	MOVUPD 32(SI), X5
	MULPD  X4, X2
	MULPD  X5, X3
	ADDPD  X2, X0
	ADDPD  X3, X1
	ADDQ   $48, SI
	DECL   CX
	JNZ    layer

list:
	MOVAPD   X0, X2
	MOVAPD   X1, X3
	MOVAPD   X8, X4
	MOVAPD   X8, X5
	ANDPD    X9, X2
	ANDPD    X9, X3
	CMPPD    X2, X4, $1
	CMPPD    X3, X5, $1
	SHUFPS   $0x88, X5, X4
	MOVMSKPS X4, DX
	MOVLPD   X0, 8(DI)
	LIST(0)
	MOVHPD   X0, 8(DI)
	LIST(1)
	MOVLPD   X1, 8(DI)
	LIST(2)
	MOVHPD   X1, 8(DI)
	LIST(3)
	ADDQ     $20, R9
	DECQ     R10
	JNZ      slice

done:
	SUBQ row_base+0(FP), DI
	SHRQ $4, DI
	MOVQ DI, count+128(FP)
	RET
