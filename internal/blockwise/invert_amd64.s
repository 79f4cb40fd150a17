#include "textflag.h"

// The two loops follow Log1p, logScaled and StandardNormalQuantile of package distapi, operation by operation, four numbers at a time.

#define SPREAD(bits, Y) MOVQ $bits, AX; VMOVQ AX, X0; VPBROADCASTQ X0, Y

// HORNER sets Y to Y*X plus a number in memory.
#define HORNER(number, X, Y) VBROADCASTSD number, Y7; VFMADD213PD Y7, X, Y

// func exponentials(x, u *Block, n int, coefficients *[9]float64)
TEXT ·exponentials(SB), NOSPLIT, $0-32
	MOVQ x+0(FP), DI
	MOVQ u+8(FP), SI
	MOVQ n+16(FP), CX
	MOVQ coefficients+24(FP), BX
	SPREAD(0x3ff0000000000000, Y8)  // 1
	SPREAD(0x4000000000000000, Y9)  // 2, and also 1024 in the place of an exponent
	SPREAD(0x3fe6a09e667f3bcd, Y10) // sqrt(1/2)
	SPREAD(0xfff0000000000000, Y11) // the sign and the exponent
	SPREAD(0x4330000000000000, Y12) // 2^52
	SPREAD(0x4330000000000400, Y13) // 2^52 + 1024
	SPREAD(0x8000000000000000, Y14) // the sign

next:
	VMOVUPD (SI), Y0
	VSUBPD  Y0, Y8, Y1  // sum = 1 - u
	VXORPD  Y14, Y0, Y0
	VSUBPD  Y8, Y1, Y2
	VSUBPD  Y2, Y0, Y0
	VDIVPD  Y1, Y0, Y0  // what makes up for the rounding of the sum
	VPSUBQ  Y10, Y1, Y2
	VPAND   Y11, Y2, Y2 // k, in the place of an exponent
	VPSUBQ  Y2, Y1, Y1
	VSUBPD  Y8, Y1, Y1  // f
	VPADDQ  Y9, Y2, Y2
	VPSRLQ  $52, Y2, Y2
	VPOR    Y12, Y2, Y2
	VSUBPD  Y13, Y2, Y2 // n
	VADDPD  Y9, Y1, Y3
	VDIVPD  Y3, Y1, Y3  // s
	VMULPD  Y3, Y3, Y4  // ss

	// logRemainder, with its odd terms in Y6 and its even ones in Y15.
	VMULPD       Y4, Y4, Y5
	VBROADCASTSD 0(BX), Y6
	VBROADCASTSD 8(BX), Y15
	HORNER(16(BX), Y5, Y6)
	HORNER(24(BX), Y5, Y15)
	HORNER(32(BX), Y5, Y6)
	HORNER(40(BX), Y5, Y15)
	HORNER(48(BX), Y5, Y15)
	VFMADD213PD  Y15, Y4, Y6

	VFMSUB213PD  Y1, Y4, Y6
	VBROADCASTSD 56(BX), Y7 // ln2Low
	VMULPD       Y2, Y7, Y7
	VFMADD213PD  Y7, Y3, Y6 // correction
	VADDPD       Y6, Y1, Y1
	VBROADCASTSD 64(BX), Y7 // ln2High
	VFMADD231PD  Y7, Y2, Y1
	VADDPD       Y0, Y1, Y1
	VXORPD       Y14, Y1, Y1
	VMOVUPD      Y1, (DI)

	ADDQ $32, SI
	ADDQ $32, DI
	SUBQ $4, CX
	JG   next
	VZEROUPPER
	RET

// TERMS takes one step in both polynomials of quantileCentre.
#define TERMS(i) HORNER((16*i)(BX), Y1, Y2); HORNER((16*i+8)(BX), Y1, Y3)

// func normals(x, u *Block, n int, coefficients *[14][2]float64)
TEXT ·normals(SB), NOSPLIT, $0-32
	MOVQ x+0(FP), DI
	MOVQ u+8(FP), SI
	MOVQ n+16(FP), CX
	MOVQ coefficients+24(FP), BX
	SPREAD(0x3fe0000000000000, Y8) // 1/2
	SPREAD(0x3f46f0068db8bac7, Y9) // quantileCentreLimit

next:
	VMOVUPD      (SI), Y0
	VMOVAPD      Y0, Y1
	VFNMADD231PD Y0, Y0, Y1 // v = u - u^2
	VBROADCASTSD (BX), Y2
	VBROADCASTSD 8(BX), Y3
	TERMS(1); TERMS(2); TERMS(3); TERMS(4); TERMS(5); TERMS(6); TERMS(7)
	TERMS(8); TERMS(9); TERMS(10); TERMS(11); TERMS(12); TERMS(13)
	VDIVPD       Y3, Y2, Y2
	VSUBPD       Y8, Y0, Y0
	VMULPD       Y2, Y0, Y0
	VCMPPD       $1, Y9, Y1, Y1 // all ones, which is a NaN, where v is under the limit
	VORPD        Y1, Y0, Y0
	VMOVUPD      Y0, (DI)

	ADDQ $32, SI
	ADDQ $32, DI
	SUBQ $4, CX
	JG   next
	VZEROUPPER
	RET

// func cpuid(leaf uint32) (a, b, c uint32)
TEXT ·cpuid(SB), NOSPLIT, $0-20
	MOVL leaf+0(FP), AX
	XORL CX, CX
	CPUID
	MOVL AX, a+8(FP)
	MOVL BX, b+12(FP)
	MOVL CX, c+16(FP)
	RET

// func savedState() uint32
TEXT ·savedState(SB), NOSPLIT, $0-4
	XORL CX, CX
	XGETBV
	MOVL AX, ret+0(FP)
	RET
