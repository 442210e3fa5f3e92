//go:build !purego

#include "textflag.h"

// func scaleAndListAVX2(x, scale []float64, index []int32, lanes *[16][4]int32, least float64) (count int)
TEXT ·scaleAndListAVX2(SB), NOSPLIT, $0-96
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	MOVQ         scale_base+24(FP), DX
	MOVQ         index_base+48(FP), DI
	MOVQ         lanes+72(FP), R8
	VBROADCASTSD least+80(FP), Y0
	VPCMPEQQ     Y1, Y1, Y1
	VPSRLD       $31, X1, X2
	VPSLLD       $2, X2, X2  // fours
	VPSRLQ       $1, Y1, Y1  // all but the sign
	VPXOR        X3, X3, X3  // the first lane's place
	XORQ         AX, AX
	XORQ         BX, BX

four:
	VMOVUPD   (SI)(AX*8), Y4
	VANDPD    Y1, Y4, Y5
	VCMPPD    $6, Y0, Y5, Y5  // larger, or not a number
	VMOVMSKPD Y5, R9
	VANDPD    Y5, Y4, Y4
	VMULPD    (DX)(AX*8), Y4, Y4
	VMOVUPD   Y4, (SI)(AX*8)
	POPCNTL   R9, R10
	SHLL      $4, R9
	VPADDD    (R8)(R9*1), X3, X6
	VMOVDQU   X6, (DI)(BX*4)
	VPADDD    X2, X3, X3
	ADDQ      R10, BX
	ADDQ      $4, AX
	CMPQ      AX, CX
	JLT       four

	VZEROUPPER
	MOVQ BX, count+88(FP)
	RET
