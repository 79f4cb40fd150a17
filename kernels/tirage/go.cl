// Go's operations, for kernels that were translated from Go. The plugins that
// `tirage build` has made call these, so none may go or change its meaning.
#ifndef TIRAGE_GO_CL
#define TIRAGE_GO_CL
#include "tirage/math.cl"
#include "tirage/stream.cl"

typedef TIRAGE_WIDE(long) wide;
#define to_wide(x) TIRAGE_CONVERT(long, x)
#define GO_SIGNED(x) TIRAGE_AS(long, x)
#define GO_UNSIGNED(x) TIRAGE_AS(ulong, x)

INLINE mask go_mask(bool condition) { return condition ? ALL_LANES : (mask)0; }
INLINE integer go_choose_integer(mask m, integer yes, integer no) { return m ? yes : no; }
INLINE wide go_choose_wide(mask m, wide yes, wide no) { return to_wide(m) ? yes : no; }

// Integers wrap around.

INLINE wide go_negate(wide a) { return GO_SIGNED(-GO_UNSIGNED(a)); }
INLINE wide go_add(wide a, wide b) { return GO_SIGNED(GO_UNSIGNED(a) + GO_UNSIGNED(b)); }
INLINE wide go_subtract(wide a, wide b) { return GO_SIGNED(GO_UNSIGNED(a) - GO_UNSIGNED(b)); }
INLINE wide go_multiply(wide a, wide b) { return GO_SIGNED(GO_UNSIGNED(a) * GO_UNSIGNED(b)); }
INLINE wide go_unsigned_shift(wide a, wide count) { return GO_SIGNED(GO_UNSIGNED(a) >> GO_UNSIGNED(count)); }

// Only an idle lane divides by 0. That must not trap, and neither must the least integer over -1.

INLINE wide go_safe_divisor(wide b) { return GO_UNSIGNED(go_add(b, 1)) < 2ul ? (wide)1 : b; }
INLINE wide go_quotient(wide a, wide b) { return b == -1L ? go_negate(a) : a / go_safe_divisor(b); }
INLINE wide go_remainder(wide a, wide b) { return a % go_safe_divisor(b); }
INLINE wide go_unsigned_quotient(wide a, wide b) { return GO_SIGNED(GO_UNSIGNED(a) / max(GO_UNSIGNED(b), (long_word)1)); }
INLINE wide go_unsigned_remainder(wide a, wide b) { return GO_SIGNED(GO_UNSIGNED(a) % max(GO_UNSIGNED(b), (long_word)1)); }

// A processor divides doubles in all lanes at once, but integers one by one.
INLINE integer go_quotient_narrow(integer a, integer b) {
    if (TIRAGE_SINGLE) return to_integer(go_quotient(to_wide(a), to_wide(b)));
    return to_integer(to_real(a) / to_real(b == 0 ? (integer)1 : b));
}
INLINE integer go_remainder_narrow(integer a, integer b) { return as_integer(as_word(a) - as_word(go_quotient_narrow(a, b)) * as_word(b)); }

INLINE real go_unsigned_to_real(wide a) { return to_real(GO_UNSIGNED(a)); }
INLINE wide go_truncate(real x) { return to_wide(fabs(x) < 0x1p63f ? x : (real)-0x1p63f); }

#ifdef cl_khr_fp64
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
INLINE wide go_bits(real x) { return GO_SIGNED(TIRAGE_CONVERT(double, x)); }
INLINE real go_from_bits(wide bits) { return to_real(TIRAGE_AS(double, bits)); }
#else
// Without doubles, a float's fields are moved by hand. A subnormal float counts as 0.
INLINE wide go_bits(real x) {
    long_word bits = to_long_word(as_word(x)), exponent = bits >> 23 & 0xfful;
    long_word size = ((bits & 0x7ffffffful) << 29) + (exponent == 0xfful ? (long_word)(1792ul << 52) : (long_word)(896ul << 52));
    return GO_SIGNED(bits >> 31 << 63 | (exponent == 0ul ? (long_word)0ul : size));
}
INLINE real go_from_bits(wide bits) {
    long_word size = GO_UNSIGNED(bits) << 1 >> 1;
    real x = ldexp(to_real(size << 12 >> 12 | 1ul << 52), to_integer(size >> 52) - 1075);
    return copysign(to_integer(((0x7fful << 52) - size) >> 63) != 0 ? (real)NAN : x, to_real(bits));
}
#endif

// A NaN on either side is passed on, and 0 is greater than -0.
INLINE real go_min(real a, real b) { return as_real(as_real_bits(a < b ? a : b) | as_real_bits(b < a ? b : a)); }
INLINE real go_max(real a, real b) {
    real_bits x = as_real_bits(a > b ? a : b), y = as_real_bits(b > a ? b : a);
    return as_real((x | y) ^ ((x ^ y) & as_real_bits((real)-0.0f)));
}
INLINE real go_at_least_zero(real x) { return x <= 0 ? (real)0 : x; }

INLINE real go_ceil(real x) { return ceil(x); }
INLINE real go_trunc(real x) { return trunc(x); }
INLINE real go_round_to_even(real x) { return rint(x); }
INLINE real go_copysign(real x, real sign) { return copysign(x, sign); }

// Draws.

// What Stream.Int makes of the uniform u.
INLINE wide go_between(real u, wide low, wide high) {
    long_word span = GO_UNSIGNED(go_subtract(high, low));
    real count = to_real(span + 1ul);
    count = choose(to_mask(span >= (ulong)LONG_MAX), to_real(span) + 1, count);
    return go_add(low, GO_SIGNED(min(to_long_word(count * u), span))); // a float product may round up to the count
}

// A float's uniform has 23 bits, which spread evenly only over a short span.
#define GO_SHORT_SPAN 1024ul

// Stream.Int. Unless it is masked, it draws in all lanes.
INLINE wide go_draw_between(Stream *s, bool masked, mask active, wide low, wide high) {
#if TIRAGE_SINGLE
    GeneratorState old = *(masked ? tirage_leave_memo(s) : tirage_advance(s));
    word bits = tirage_next_bits(&s->state, s->twin);
    if (masked) GENERATOR(keep)(&s->state, &old, active);
    long_word span = GO_UNSIGNED(go_subtract(high, low)), share = to_long_word(bits);
    long_word offset = (span >> 32) * share + (((span & 0xfffffffful) + 1ul) * share >> 32); // (span + 1) bits / 2^32
    return span < GO_SHORT_SPAN ? go_between(tirage_float_uniform(bits), low, high) : go_add(low, GO_SIGNED(offset));
#else
    return go_between(masked ? uniform_if(s, active) : uniform(s), low, high);
#endif
}

#define TIRAGE_KEY_LOG_REST (4ul << 32)

INLINE real go_draw_log_rest(Stream *s) {
    real x;
    if (recall_real(s, TIRAGE_KEY_LOG_REST, &x)) return x;
    return remember_real(s, TIRAGE_KEY_LOG_REST, real_log1p(-uniform(s)));
}

// Stream.Uint32, which takes no coordinate of a Sobol' point.
INLINE wide go_draw_word(Stream *s, mask active) {
    GeneratorState old = *tirage_leave_memo(s);
    word bits = TIRAGE_BASE(bits)(TIRAGE_BASE(next)(TIRAGE_BASE_OF(&s->state)));
    GENERATOR(keep)(&s->state, &old, active);
#if TIRAGE_LFSR113
    bits += 1u;
#endif
    return to_wide(bits);
}

// Stream.Uint64.
INLINE wide go_draw_long_word(Stream *s, mask active) {
#if TIRAGE_MRG32K3A
    const long base = 4294967087L, shift = 0, digits = 3;
#elif TIRAGE_MRG31K3P
    const long base = 2147483647L, shift = 1, digits = 3;
#else
    const long base = 1L << 32, shift = 0, digits = 2;
#endif
    wide n = 0;
    for (int i = 0; i < digits; i++) n = go_add(go_multiply(n, base), go_draw_word(s, active) >> shift);
    return n;
}

// Calls rewind_stream or its like for the active lanes.
#define GO_MOVE_IF(move, s, active) \
    { \
        GeneratorState go_old = *tirage_leave_memo(s), go_old_start = (s)->substream_start; \
        move(s); \
        GENERATOR(keep)(&(s)->state, &go_old, active); \
        GENERATOR(keep)(&(s)->substream_start, &go_old_start, active); \
    }

// A place in a stream, to which an adjoint returns to run a loop again.
typedef struct { GeneratorState state, substream_start; } GoMark;
INLINE void go_mark(Stream *s, GoMark *mark) { mark->state = *tirage_leave_memo(s), mark->substream_start = s->substream_start; }
INLINE void go_return(Stream *s, const GoMark *mark) { *tirage_leave_memo(s) = mark->state, s->substream_start = mark->substream_start; }

// The length of a difference.
INLINE real go_step(real scale) { return (TIRAGE_SINGLE ? 0x1p-8f : 0x1p-17f) * scale; }

INLINE long go_long_at(TABLE_SPACE const uint *words, int index) { return (long)upsample(words[2 * index + 1], words[2 * index]); }

#if LANES > 1
#include "tirage/go_arrays.cl"
#endif

#endif
