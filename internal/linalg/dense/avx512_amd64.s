//go:build !purego

#include "textflag.h"

// MASK sets the low CX bits of AX, for CX below 64.
#define MASK \
	MOVQ $1, AX; \
	SHLQ CX, AX; \
	DECQ AX

// func addRowsAVX512(y []float64, a *float64, stride int, x []float64)
TEXT ·addRowsAVX512(SB), NOSPLIT, $0-64
	MOVQ y_base+0(FP), DI
	MOVQ y_len+8(FP), R10
	MOVQ a+24(FP), SI
	MOVQ stride+32(FP), DX
	MOVQ x_base+40(FP), R8
	MOVQ x_len+48(FP), R9
	SHLQ $3, DX

block:
	MOVQ      $32, CX
	CMPQ      R10, CX
	CMOVQLT   R10, CX
	MASK
	KMOVW     AX, K1
	KSHIFTRW  $8, K1, K2
	SHRQ      $16, AX
	KMOVW     AX, K3
	KSHIFTRW  $8, K3, K4
	VMOVUPD.Z (DI), K1, Z0
	VMOVUPD.Z 64(DI), K2, Z1
	VMOVUPD.Z 128(DI), K3, Z2
	VMOVUPD.Z 192(DI), K4, Z3
	MOVQ      SI, AX
	XORQ      BX, BX

row:
	VBROADCASTSD (R8)(BX*8), Z4
	VFMADD231PD  (AX), Z4, K1, Z0
	VFMADD231PD  64(AX), Z4, K2, Z1
	VFMADD231PD  128(AX), Z4, K3, Z2
	VFMADD231PD  192(AX), Z4, K4, Z3
	ADDQ         DX, AX
	INCQ         BX
	CMPQ         BX, R9
	JLT          row
	VMOVUPD      Z0, K1, (DI)
	VMOVUPD      Z1, K2, 64(DI)
	VMOVUPD      Z2, K3, 128(DI)
	VMOVUPD      Z3, K4, 192(DI)
	ADDQ         $256, SI
	ADDQ         $256, DI
	SUBQ         $32, R10
	JGT          block
	VZEROUPPER
	RET

// START clears a row's sums, and fetches the row of c to which they will be added.
#define START(a, b) \
	VPXORQ     a, a, a; \
	VPXORQ     b, b, b; \
	PREFETCHT0 (AX); \
	PREFETCHT0 64(AX); \
	PREFETCHT0 120(AX); \
	ADDQ       DX, AX

#define MULTIPLY(offset, a, b) \
	VBROADCASTSD offset(R8), Z18; \
	VFMADD231PD  Z16, Z18, a; \
	VFMADD231PD  Z17, Z18, b

#define ADD_ROW(a, b) \
	VADDPD  (DI), a, K1, a; \
	VADDPD  64(DI), b, K2, b; \
	VMOVUPD a, K1, (DI); \
	VMOVUPD b, K2, 64(DI); \
	DECQ    R10; \
	JZ      done; \
	ADDQ    DX, DI

// func addTileAVX512(c *float64, stride int, left, right *float64, depth, rows, columns int)
TEXT ·addTileAVX512(SB), NOSPLIT, $0-56
	MOVQ     c+0(FP), DI
	MOVQ     stride+8(FP), DX
	MOVQ     left+16(FP), R8
	MOVQ     right+24(FP), R9
	MOVQ     depth+32(FP), BX
	MOVQ     rows+40(FP), R10
	MOVQ     columns+48(FP), CX
	SHLQ     $3, DX
	MASK
	KMOVW    AX, K1
	KSHIFTRW $8, K1, K2
	MOVQ     DI, AX
	START(Z0, Z1)
	START(Z2, Z3)
	START(Z4, Z5)
	START(Z6, Z7)
	START(Z8, Z9)
	START(Z10, Z11)
	START(Z12, Z13)
	START(Z14, Z15)
	CMPQ     CX, $8
	JLE      narrow
	MOVQ     BX, R11
	SHLQ     $6, R11    // the distance to the second strip
	PCALIGN  $32

wide:
	VMOVUPD (R9), Z16
	VMOVUPD (R9)(R11*1), Z17
	MULTIPLY(0, Z0, Z1)
	MULTIPLY(8, Z2, Z3)
	MULTIPLY(16, Z4, Z5)
	MULTIPLY(24, Z6, Z7)
	MULTIPLY(32, Z8, Z9)
	MULTIPLY(40, Z10, Z11)
	MULTIPLY(48, Z12, Z13)
	MULTIPLY(56, Z14, Z15)
	ADDQ    $64, R8
	ADDQ    $64, R9
	DECQ    BX
	JNZ     wide
	JMP     add

narrow:
	VMOVUPD          (R9), Z16
	VFMADD231PD.BCST 0(R8), Z16, Z0
	VFMADD231PD.BCST 8(R8), Z16, Z2
	VFMADD231PD.BCST 16(R8), Z16, Z4
	VFMADD231PD.BCST 24(R8), Z16, Z6
	VFMADD231PD.BCST 32(R8), Z16, Z8
	VFMADD231PD.BCST 40(R8), Z16, Z10
	VFMADD231PD.BCST 48(R8), Z16, Z12
	VFMADD231PD.BCST 56(R8), Z16, Z14
	ADDQ             $64, R8
	ADDQ             $64, R9
	DECQ             BX
	JNZ              narrow

add:
	ADD_ROW(Z0, Z1)
	ADD_ROW(Z2, Z3)
	ADD_ROW(Z4, Z5)
	ADD_ROW(Z6, Z7)
	ADD_ROW(Z8, Z9)
	ADD_ROW(Z10, Z11)
	ADD_ROW(Z12, Z13)
	ADD_ROW(Z14, Z15)

done:
	VZEROUPPER
	RET
