// Types that hold one value per replication, LANES replications at a time.
//
// At LANES = 1 they are plain C scalars. Operators and ?: work at every width,
// but true is 1 for scalars and -1 for vectors: combine masks with && || !, and
// never do arithmetic on them. Comparing reals gives a result as wide as a
// real; to_mask narrows it to a mask, which selects integers with ?: and reals
// with choose.
#ifndef TIRAGE_LANES_CL
#define TIRAGE_LANES_CL

// Only an explicit fma may fuse, or devices would differ in the last bit.
#pragma OPENCL FP_CONTRACT OFF

#if defined(__has_builtin) && defined(__x86_64__)
#define TIRAGE_HAS_BUILTIN(name) __has_builtin(name)
#else
#define TIRAGE_HAS_BUILTIN(name) 0
#endif

// AVX2 has 16 vector registers, where AVX-512 has 32 of twice the width, and it converts only signed words.
#if LANES > 1 && defined(__AVX2__) && !defined(__AVX512F__)
#define TIRAGE_AVX2 1
#else
#define TIRAGE_AVX2 0
#endif

#define TIRAGE_PASTE(a, b) a##b
#define TIRAGE_JOIN(a, b) TIRAGE_PASTE(a, b)
#if LANES == 1
#define TIRAGE_WIDE(name) name
#else
#define TIRAGE_WIDE(name) TIRAGE_JOIN(name, LANES)
#endif

#if TIRAGE_SINGLE
#define TIRAGE_FLOAT float
#define TIRAGE_FLOAT_BITS int
#else
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define TIRAGE_FLOAT double
#define TIRAGE_FLOAT_BITS long
#endif

typedef TIRAGE_FLOAT scalar; // a number that is the same in every lane
typedef TIRAGE_WIDE(TIRAGE_FLOAT) real;
typedef TIRAGE_WIDE(TIRAGE_FLOAT_BITS) real_bits;
typedef TIRAGE_WIDE(int) integer;
typedef TIRAGE_WIDE(uint) word;
typedef TIRAGE_WIDE(ulong) long_word;
typedef TIRAGE_WIDE(int) mask;

#define INLINE static inline __attribute__((always_inline))
// For large, rarely taken paths. A real call pays only with PoCL on a CPU: on a GPU it
// takes so many registers that few work items run at once. And PoCL crashes on a printf
// that is not inlined into the kernel.
#if TIRAGE_CALLS_PAY && !TIRAGE_PRINTS
#define OUTLINE static __attribute__((noinline))
#else
#define OUTLINE INLINE
#endif

#define TIRAGE_CONVERT(type, x) TIRAGE_WIDE(TIRAGE_JOIN(convert_, type))(x)
#define TIRAGE_AS(type, x) TIRAGE_WIDE(TIRAGE_JOIN(as_, type))(x)

// Conversions of value. Reals are cut toward zero and must fit.
#define to_real(x) TIRAGE_CONVERT(TIRAGE_FLOAT, x)
#define to_integer(x) TIRAGE_CONVERT(int, x)
#define to_word(x) TIRAGE_CONVERT(uint, x)
#define to_long_word(x) TIRAGE_CONVERT(ulong, x)
#define to_real_bits(x) TIRAGE_CONVERT(TIRAGE_FLOAT_BITS, x)

#if LANES > 1 && defined(__clang__)
#define TIRAGE_OVERLOADED __attribute__((overloadable))
// A condition on plain numbers is 1 when true, which as a vector would be false.
INLINE TIRAGE_OVERLOADED mask tirage_mask(int condition) { return condition ? -1 : 0; }
INLINE TIRAGE_OVERLOADED mask tirage_mask(mask m) { return m; }
INLINE TIRAGE_OVERLOADED mask tirage_mask(TIRAGE_WIDE(long) m) { return TIRAGE_CONVERT(int, m); }
#else
#define tirage_mask(m) TIRAGE_CONVERT(int, m)
#endif
#define to_mask(condition) tirage_mask((condition) != 0)

// The value of a real that is the same in every lane.
#if LANES == 1
INLINE scalar to_scalar(real x) { return x; }
#else
INLINE scalar to_scalar(real x) { return x.s0; }
#endif

// The same bits under another type.
#define as_real(x) TIRAGE_AS(TIRAGE_FLOAT, x)
#define as_real_bits(x) TIRAGE_AS(TIRAGE_FLOAT_BITS, x)
#define as_integer(x) TIRAGE_AS(int, x)
#define as_word(x) TIRAGE_AS(uint, x)

#define ALL_LANES ((mask)(-1))

INLINE real choose(mask m, real yes, real no) { return to_real_bits(m != 0) ? yes : no; }

// With AVX-512 a comparison goes through a mask register, which takes several
// times as long as an addition. Where each turn of a loop waits for the last, the
// functions below are quicker than < and ?:, if the compiler cannot see through them.
INLINE mask tirage_opaque(mask m) {
#if LANES == 16 && defined(__clang__) && defined(__AVX512F__)
    __asm__("" : "+v"(m));
#endif
    return m;
}

// a < b, when a - b does not overflow.
INLINE mask integer_below(integer a, integer b) { return tirage_opaque(as_integer(as_word(a) - as_word(b)) >> 31); }

INLINE integer choose_integer(mask m, integer yes, integer no) { return LANES == 1 ? (m ? yes : no) : no ^ ((no ^ yes) & m); }

INLINE mask mask_and(mask a, mask b) { return LANES == 1 ? a && b : a & tirage_opaque(b); }

// 1 where m is true, and 0 elsewhere.
INLINE integer one_if(mask m) { return LANES == 1 ? m != 0 : -m; }

INLINE word tirage_choose_word(mask m, word yes, word no) { return as_word(choose_integer(m, as_integer(yes), as_integer(no))); }

#if TIRAGE_AVX2 && LANES >= 8 && TIRAGE_HAS_BUILTIN(__builtin_ia32_pmuludq256)
#define TIRAGE_MULTIPLIES_EIGHT 1
// Left to itself, the compiler forgets in a loop that b is a word, and multiplies twice.
INLINE uint8 tirage_mul_high_eight(uint8 a, uint b) {
    uint8 even = as_uint8(__builtin_ia32_pmuludq256(as_int8(a), (int8)b));
    uint8 high = as_uint8(__builtin_ia32_pmuludq256(as_int8(a.s11335577), (int8)b));
    high.even = even.odd;
    return high;
}
#endif

// The high word of a b.
INLINE word tirage_mul_high(word a, uint b) {
#if TIRAGE_MULTIPLIES_EIGHT && LANES == 8
    return tirage_mul_high_eight(a, b);
#elif TIRAGE_MULTIPLIES_EIGHT
    return (word)(tirage_mul_high_eight(a.lo, b), tirage_mul_high_eight(a.hi, b));
#elif LANES == 16
    // As pairs of lanes, which saves widening them and narrowing them again.
    ulong8 pairs = as_ulong8(a);
    word even = as_uint16((pairs & 0xfffffffful) * (ulong)b), odd = as_uint16((pairs >> 32) * (ulong)b), high;
    high.even = even.odd, high.odd = odd.odd;
    return high;
#else
    return to_word(to_long_word(a) * (ulong)b >> 32);
#endif
}

// These take scalars for any argument, and in double precision give the same
// bits on every device.

// a b + c, rounded once; but twice on a device without doubles that would
// emulate it, which makes a build take minutes.
INLINE real real_fma(real a, real b, real c) {
#if TIRAGE_SINGLE && !defined(cl_khr_fp64) && !defined(FP_FAST_FMAF)
    return a * b + c;
#else
    return fma(a, b, c);
#endif
}

INLINE real real_sqrt(real x) { return sqrt(x); }
INLINE real real_abs(real x) { return fabs(x); }
INLINE real real_floor(real x) { return floor(x); }
// A NaN in x is passed on.
INLINE real real_max(real x, real least) { return least > x ? least : x; }
INLINE real real_min(real x, real most) { return most < x ? most : x; }
INLINE integer integer_max(integer a, integer b) { return a > b ? a : b; }
INLINE integer integer_min(integer a, integer b) { return a < b ? a : b; }

#if LANES == 1
INLINE bool any_lane(mask m) { return m != 0; }
#define load_lanes(from) (*(from))
#define store_lanes(x, to) (*(to) = (x))
#else
#if TIRAGE_HAS_BUILTIN(__builtin_reduce_or)
// PoCL's any takes the lanes out one by one; this is a single test of a mask register.
INLINE bool any_lane(mask m) { return __builtin_reduce_or(m != 0) != 0; }
#else
INLINE bool any_lane(mask m) { return any(m != 0); }
#endif
#define load_lanes(from) TIRAGE_WIDE(vload)(0, from)
#define store_lanes(x, to) TIRAGE_WIDE(vstore)(x, 0, to)
#endif

// Conditions that are seldom true, so that the compiler keeps registers for the other path.
#if TIRAGE_HAS_BUILTIN(__builtin_expect)
#define TIRAGE_SELDOM(condition) __builtin_expect(condition, 0)
#else
#define TIRAGE_SELDOM(condition) (condition)
#endif
#define any_lane_rarely(m) TIRAGE_SELDOM(any_lane(m))

INLINE long_word tirage_lane_numbers(void) {
    const ulong numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return load_lanes(numbers);
}

#include "tirage/table.cl"

#endif
