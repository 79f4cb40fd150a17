// exp and log that give the same bits on every device, and in double precision
// the bits of distapi.Exp, Log, Expm1 and Log1p. The built-in ones do not.
#ifndef TIRAGE_MATH_CL
#define TIRAGE_MATH_CL
#include "tirage/fitted.cl"
#include "tirage/lanes.cl"

// Adding TIRAGE_ROUNDING_SHIFT rounds a number to an integer, which is then in
// the low bits of the sum. Within TIRAGE_EXP_USUAL of 0, exp is a normal number;
// beyond TIRAGE_EXP_LIMIT it is 0 or infinite.
#if TIRAGE_SINGLE
#define TIRAGE_FRACTION_BITS 23
#define TIRAGE_ROUNDING_SHIFT 0x1.8p23f
#define TIRAGE_MIN_NORMAL 0x1p-126f
#define TIRAGE_LN2_HIGH 0x1.62e4p-1f
#define TIRAGE_LN2_LOW 1.42860682e-6f
#define TIRAGE_EXP_USUAL 86.0f
#define TIRAGE_EXP_LIMIT 110.0f
#else
#define TIRAGE_FRACTION_BITS 52
#define TIRAGE_ROUNDING_SHIFT 0x1.8p52
#define TIRAGE_MIN_NORMAL 0x1p-1022
#define TIRAGE_LN2_HIGH 0x1.62e42fefa39efp-1
#define TIRAGE_LN2_LOW 0x1.abc9e3b39803fp-56
#define TIRAGE_EXP_USUAL 708.0
#define TIRAGE_EXP_LIMIT 750.0
#endif
#define TIRAGE_SQRT_HALF 0.70710678118654752

INLINE mask tirage_is_finite(real x) { return to_mask(fabs(x) < (real)INFINITY); }
INLINE mask tirage_is_positive(real x) { return to_mask(x > 0 && x < (real)INFINITY); }
INLINE real tirage_clamp(real x, real low, real high) { return real_min(real_max(x, low), high); }

// x 2^k, when both are normal numbers. The high bits of k do not count.
INLINE real tirage_scale(real x, real_bits k) { return as_real(as_real_bits(x) + (k << TIRAGE_FRACTION_BITS)); }

// The q and k with exp(x) = 2^k (1 + q).
INLINE real tirage_reduce_exp(real x, real_bits *k) {
    real shifted = real_fma(x, 1.4426950408889634, TIRAGE_ROUNDING_SHIFT);
    real n = shifted - TIRAGE_ROUNDING_SHIFT;
    real r = real_fma(n, -TIRAGE_LN2_LOW, real_fma(n, -TIRAGE_LN2_HIGH, x));
    *k = as_real_bits(shifted);
    return real_fma(r * r, tirage_exp_remainder(r), r);
}

INLINE real real_exp(real x) {
    real_bits k;
    real fraction = 1 + tirage_reduce_exp(x, &k);
    mask extreme = to_mask(!(fabs(x) < TIRAGE_EXP_USUAL));
    if (!any_lane_rarely(extreme)) return tirage_scale(fraction, k);
    // Leave a factor 2^64 to a multiplication, which overflows and underflows properly.
    real y = x > 0 ? tirage_scale(fraction, k - 64) * 0x1p64 : tirage_scale(fraction, k + 64) * 0x1p-64;
    y = fabs(x) < TIRAGE_EXP_LIMIT ? y : (x < 0 ? (real)0 : x * (real)INFINITY);
    return choose(extreme, y, tirage_scale(fraction, k));
}

// exp(x) - 1, accurate even near 0.
INLINE real real_expm1(real x) {
    real_bits k;
    real q = tirage_reduce_exp(x, &k), power = tirage_scale(1, k);
    real y = x == 0 ? x : real_fma(power, q, power - 1);
    mask large = to_mask(!(fabs(x) < 40));
    return any_lane_rarely(large) ? choose(large, real_exp(x) - 1, y) : y;
}

INLINE real real_log(real x) {
    mask special = to_mask(!(x >= TIRAGE_MIN_NORMAL && x < (real)INFINITY));
    real normal = x, exponent = 0;
    if (any_lane_rarely(special)) normal = choose(special, fabs(x) * 0x1p64, x), exponent = choose(special, -64, 0);

    // Write x as 2^n (1 + f). Then log(1 + f) = 2 atanh(s) = 2s + s^3 R(s^2), and 2s = f - sf.
    real_bits k = (as_real_bits(normal) - as_real_bits((real)TIRAGE_SQRT_HALF)) >> TIRAGE_FRACTION_BITS;
    real f = tirage_scale(normal, -k) - 1, s = f / (2 + f), ss = s * s, n = to_real(k) + exponent;
    real correction = real_fma(s, real_fma(ss, tirage_log_remainder(ss), -f), n * TIRAGE_LN2_LOW);
    real y = real_fma(n, TIRAGE_LN2_HIGH, f + correction);

    if (any_lane_rarely(special)) y = x > 0 ? (x < (real)INFINITY ? y : x) : (x == 0 ? (real)(-INFINITY) : (real)NAN);
    return y;
}

// log(1 + x), accurate even near 0.
INLINE real real_log1p(real x) {
    real sum = 1 + x, y = real_log(sum);
    y = choose(tirage_is_positive(sum), y + (x - (sum - 1)) / sum, y);
    return sum == 1 ? x : y;
}

OUTLINE real tirage_density_by_logs(real exponent, real factor, real divisor) {
    return real_exp(exponent + (real_log(factor) - real_log(divisor)));
}

// The density, which is exp(exponent) factor / divisor, even where exp(exponent) alone leaves the range.
INLINE real tirage_mend_density(real density, real exponent, real factor, real divisor) {
    mask extreme = to_mask(fabs(exponent) >= TIRAGE_EXP_USUAL);
    if (any_lane_rarely(extreme)) density = choose(extreme, tirage_density_by_logs(exponent, factor, divisor), density);
    return density;
}

#endif
