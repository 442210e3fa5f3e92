//go:build !purego

#include "textflag.h"

// Eight words of ones and then eight of zeros.
DATA lanes<>+0(SB)/8, $-1
DATA lanes<>+8(SB)/8, $-1
DATA lanes<>+16(SB)/8, $-1
DATA lanes<>+24(SB)/8, $-1
DATA lanes<>+32(SB)/8, $-1
DATA lanes<>+40(SB)/8, $-1
DATA lanes<>+48(SB)/8, $-1
DATA lanes<>+56(SB)/8, $-1
GLOBL lanes<>(SB), RODATA|NOPTR, $128

// MASK points ptr at a mask whose first count lanes are set, for count from 0 to 8.
#define MASK(count, ptr) \
	MOVQ count, R13; \
	NEGQ R13; \
	LEAQ lanes<>+64(SB), ptr; \
	LEAQ (ptr)(R13*8), ptr

#define ZERO4(a, b, c, d) \
	VXORPD a, a, a; \
	VXORPD b, b, b; \
	VXORPD c, c, c; \
	VXORPD d, d, d

// func dotAVX2(x, y []float64) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DI
	ZERO4(Y0, Y1, Y2, Y3)

sixteen:
	CMPQ        CX, $16
	JLT         four
	VMOVUPD     (SI), Y4
	VMOVUPD     32(SI), Y5
	VMOVUPD     64(SI), Y6
	VMOVUPD     96(SI), Y7
	VFMADD231PD (DI), Y4, Y0
	VFMADD231PD 32(DI), Y5, Y1
	VFMADD231PD 64(DI), Y6, Y2
	VFMADD231PD 96(DI), Y7, Y3
	ADDQ        $128, SI
	ADDQ        $128, DI
	SUBQ        $16, CX
	JMP         sixteen

four:
	CMPQ        CX, $4
	JLT         rest
	VMOVUPD     (SI), Y4
	VFMADD231PD (DI), Y4, Y0
	ADDQ        $32, SI
	ADDQ        $32, DI
	SUBQ        $4, CX
	JMP         four

rest:
	TESTQ       CX, CX
	JZ          sum
	MASK(CX, AX)
	VMOVUPD     (AX), Y6
	VMASKMOVPD  (SI), Y6, Y4
	VMASKMOVPD  (DI), Y6, Y5
	VFMADD231PD Y5, Y4, Y1

sum:
	VADDPD       Y1, Y0, Y0
	VADDPD       Y3, Y2, Y2
	VADDPD       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VADDSD       X1, X0, X0
	VZEROUPPER
	MOVSD        X0, ret+48(FP)
	RET

#define AXPY(offset, r) \
	VMOVUPD     offset(DI), r; \
	VFMADD231PD offset(SI), Y0, r; \
	VMOVUPD     r, offset(DI)

// func axpyAVX2(a float64, x, y []float64)
TEXT ·axpyAVX2(SB), NOSPLIT, $0-56
	VBROADCASTSD a+0(FP), Y0
	MOVQ         x_base+8(FP), SI
	MOVQ         x_len+16(FP), CX
	MOVQ         y_base+32(FP), DI

sixteen:
	CMPQ CX, $16
	JLT  four
	AXPY(0, Y1)
	AXPY(32, Y2)
	AXPY(64, Y3)
	AXPY(96, Y4)
	ADDQ $128, SI
	ADDQ $128, DI
	SUBQ $16, CX
	JMP  sixteen

four:
	CMPQ CX, $4
	JLT  one
	AXPY(0, Y1)
	ADDQ $32, SI
	ADDQ $32, DI
	SUBQ $4, CX
	JMP  four

one:
	DECQ        CX
	JLT         done
	VMOVSD      (DI)(CX*8), X1
	VFMADD231SD (SI)(CX*8), X0, X1
	VMOVSD      X1, (DI)(CX*8)
	JMP         one

done:
	VZEROUPPER
	RET

#define DOT4(offset, x, a, b, c, d) \
	VMOVUPD     offset(DI), x; \
	VFMADD231PD offset(SI), x, a; \
	VFMADD231PD offset(SI)(DX*1), x, b; \
	VFMADD231PD offset(SI)(DX*2), x, c; \
	VFMADD231PD offset(SI)(BX*1), x, d

#define MASKED_FMA(address, x, sum) \
	VMASKMOVPD  address, Y14, Y13; \
	VFMADD231PD Y13, x, sum

// func dotRowsAVX2(y []float64, a *float64, stride int, x []float64)
// It takes four rows at a time, and needs at least four. The last four may overlap those before.
TEXT ·dotRowsAVX2(SB), NOSPLIT, $0-64
	MOVQ    y_len+8(FP), R9
	SUBQ    $4, R9
	MOVQ    stride+32(FP), DX
	SHLQ    $3, DX
	LEAQ    (DX)(DX*2), BX
	MOVQ    x_len+48(FP), CX
	ANDQ    $3, CX
	MASK(CX, AX)
	VMOVUPD (AX), Y14
	XORQ    R8, R8

rows:
	MOVQ  R8, SI
	IMULQ DX, SI
	ADDQ  a+24(FP), SI
	MOVQ  x_base+40(FP), DI
	MOVQ  x_len+48(FP), CX
	ZERO4(Y0, Y1, Y2, Y3)
	ZERO4(Y4, Y5, Y6, Y7)

eight:
	CMPQ CX, $8
	JLT  four
	DOT4(0, Y8, Y0, Y1, Y2, Y3)
	DOT4(32, Y9, Y4, Y5, Y6, Y7)
	ADDQ $64, SI
	ADDQ $64, DI
	SUBQ $8, CX
	JMP  eight

four:
	CMPQ CX, $4
	JLT  rest
	DOT4(0, Y8, Y0, Y1, Y2, Y3)
	ADDQ $32, SI
	ADDQ $32, DI
	SUBQ $4, CX

rest:
	TESTQ      CX, CX
	JZ         sum
	VMASKMOVPD (DI), Y14, Y8
	MASKED_FMA((SI), Y8, Y4)
	MASKED_FMA((SI)(DX*1), Y8, Y5)
	MASKED_FMA((SI)(DX*2), Y8, Y6)
	MASKED_FMA((SI)(BX*1), Y8, Y7)

sum:
	VADDPD     Y4, Y0, Y0
	VADDPD     Y5, Y1, Y1
	VADDPD     Y6, Y2, Y2
	VADDPD     Y7, Y3, Y3
	VHADDPD    Y1, Y0, Y0
	VHADDPD    Y3, Y2, Y2
	VPERM2F128 $0x20, Y2, Y0, Y1
	VPERM2F128 $0x31, Y2, Y0, Y3
	VADDPD     Y3, Y1, Y0
	MOVQ       y_base+0(FP), AX
	VMOVUPD    Y0, (AX)(R8*8)
	CMPQ       R8, R9
	JEQ        done
	ADDQ       $4, R8
	CMPQ       R8, R9
	CMOVQGT    R9, R8
	JMP        rows

done:
	VZEROUPPER
	RET

// func addRowsAVX2(y []float64, a *float64, stride int, x []float64)
TEXT ·addRowsAVX2(SB), NOSPLIT, $0-64
	MOVQ y_base+0(FP), DI
	MOVQ y_len+8(FP), CX
	MOVQ a+24(FP), SI
	MOVQ stride+32(FP), DX
	MOVQ x_base+40(FP), R8
	MOVQ x_len+48(FP), R9
	SHLQ $3, DX

sixteen:
	CMPQ    CX, $16
	JLT     four
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	VMOVUPD 64(DI), Y2
	VMOVUPD 96(DI), Y3
	MOVQ    SI, AX
	XORQ    BX, BX

wideRow:
	VBROADCASTSD (R8)(BX*8), Y4
	VFMADD231PD  (AX), Y4, Y0
	VFMADD231PD  32(AX), Y4, Y1
	VFMADD231PD  64(AX), Y4, Y2
	VFMADD231PD  96(AX), Y4, Y3
	ADDQ         DX, AX
	INCQ         BX
	CMPQ         BX, R9
	JLT          wideRow
	VMOVUPD      Y0, (DI)
	VMOVUPD      Y1, 32(DI)
	VMOVUPD      Y2, 64(DI)
	VMOVUPD      Y3, 96(DI)
	ADDQ         $128, SI
	ADDQ         $128, DI
	SUBQ         $16, CX
	JMP          sixteen

four:
	TESTQ      CX, CX
	JLE        done
	MOVQ       $4, BX
	CMPQ       CX, BX
	CMOVQLT    CX, BX
	MASK(BX, AX)
	VMOVUPD    (AX), Y14
	VMASKMOVPD (DI), Y14, Y0
	MOVQ       SI, AX
	XORQ       BX, BX

narrowRow:
	VBROADCASTSD (R8)(BX*8), Y4
	MASKED_FMA((AX), Y4, Y0)
	ADDQ         DX, AX
	INCQ         BX
	CMPQ         BX, R9
	JLT          narrowRow
	VMASKMOVPD   Y0, Y14, (DI)
	ADDQ         $32, SI
	ADDQ         $32, DI
	SUBQ         $4, CX
	JMP          four

done:
	VZEROUPPER
	RET

// func packStripAVX2(packed, a *float64, stride int, weights []float64, width int)
TEXT ·packStripAVX2(SB), NOSPLIT, $0-56
	MOVQ    packed+0(FP), DI
	MOVQ    a+8(FP), SI
	MOVQ    stride+16(FP), DX
	MOVQ    weights_base+24(FP), R8
	MOVQ    weights_len+32(FP), CX
	MOVQ    width+48(FP), BX
	MASK(BX, AX)
	VMOVUPD (AX), Y3
	VMOVUPD 32(AX), Y4

row:
	VBROADCASTSD (R8), Y0
	VMASKMOVPD   (SI), Y3, Y1
	VMASKMOVPD   32(SI), Y4, Y2
	PREFETCHT0   128(SI)
	VMULPD       Y0, Y1, Y1
	VMULPD       Y0, Y2, Y2
	VMOVUPD      Y1, (DI)
	VMOVUPD      Y2, 32(DI)
	LEAQ         (SI)(DX*8), SI
	ADDQ         $64, DI
	ADDQ         $8, R8
	DECQ         CX
	JNZ          row
	VZEROUPPER
	RET

#define MULTIPLY(offset, a, b) \
	VBROADCASTSD offset(R8), Y10; \
	VFMADD231PD  Y8, Y10, a; \
	VFMADD231PD  Y9, Y10, b

#define NEXT_ROW \
	DECQ R10; \
	JZ   done; \
	ADDQ DX, DI

#define ADD_ROW(a, b) \
	VADDPD  (DI), a, a; \
	VADDPD  32(DI), b, b; \
	VMOVUPD a, (DI); \
	VMOVUPD b, 32(DI); \
	NEXT_ROW

// Masked stores are slow on some processors, so only the edges use them.
#define ADD_MASKED_ROW(a, b) \
	VMASKMOVPD (DI), Y8, Y10; \
	VMASKMOVPD 32(DI), Y9, Y11; \
	VADDPD     Y10, a, a; \
	VADDPD     Y11, b, b; \
	VMASKMOVPD a, Y8, (DI); \
	VMASKMOVPD b, Y9, 32(DI); \
	NEXT_ROW

// func addQuarterTileAVX2(c *float64, stride int, left, right *float64, depth, rows, columns int)
TEXT ·addQuarterTileAVX2(SB), NOSPLIT, $0-56
	MOVQ       c+0(FP), DI
	MOVQ       stride+8(FP), DX
	MOVQ       left+16(FP), R8
	MOVQ       right+24(FP), R9
	MOVQ       depth+32(FP), CX
	MOVQ       rows+40(FP), R10
	MOVQ       columns+48(FP), BX
	SHLQ       $3, DX
	LEAQ       (DX)(DX*2), AX
	PREFETCHT0 56(DI)
	PREFETCHT0 56(DI)(DX*1)
	PREFETCHT0 56(DI)(DX*2)
	PREFETCHT0 56(DI)(AX*1)
	ZERO4(Y0, Y1, Y2, Y3)
	ZERO4(Y4, Y5, Y6, Y7)
	PCALIGN    $32

step:
	VMOVUPD (R9), Y8
	VMOVUPD 32(R9), Y9
	MULTIPLY(0, Y0, Y1)
	MULTIPLY(8, Y2, Y3)
	MULTIPLY(16, Y4, Y5)
	MULTIPLY(24, Y6, Y7)
	ADDQ    $64, R8
	ADDQ    $64, R9
	DECQ    CX
	JNZ     step
	CMPQ    BX, $8
	JLT     edge
	ADD_ROW(Y0, Y1)
	ADD_ROW(Y2, Y3)
	ADD_ROW(Y4, Y5)
	ADD_ROW(Y6, Y7)

edge:
	MASK(BX, AX)
	VMOVUPD (AX), Y8
	VMOVUPD 32(AX), Y9
	ADD_MASKED_ROW(Y0, Y1)
	ADD_MASKED_ROW(Y2, Y3)
	ADD_MASKED_ROW(Y4, Y5)
	ADD_MASKED_ROW(Y6, Y7)

done:
	VZEROUPPER
	RET
