// The regularised incomplete gamma functions, for gamma.cl and poisson.cl.
// This follows distapi/gamma_incomplete.go operation by operation; the
// mathematics is explained there.
#ifndef TIRAGE_GAMMA_INCOMPLETE_CL
#define TIRAGE_GAMMA_INCOMPLETE_CL
#include "tirage/normal.cl"

#define TIRAGE_LARGE_SHAPE 12.0f
#if TIRAGE_SINGLE
#define TIRAGE_NEGLIGIBLE_TERM 0x1p-24f
#else
#define TIRAGE_NEGLIGIBLE_TERM 0x1p-53
#endif

__constant scalar tirage_stirling_series[6] = {
    -691.0 / 360360, 1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12,
};
__constant scalar tirage_reciprocal_factorial_fit[14] = {
    1.6796002705931017e-08, -1.9930170446435493e-07, 9.30572699437163e-07, -2.9600771315225563e-07,
    -2.0466380023160652e-05, 0.00010761474392844187, -0.00010764481919020127, -0.0012728052284062504,
    0.005946136019490933, -0.003675835130925686, -0.04587356973275799, 0.1206650416529461,
    0.07866240661871901, -0.5772156649015329,
};
__constant scalar tirage_atanh_series[13] = {
    2.0 / 27, 2.0 / 25, 2.0 / 23, 2.0 / 21, 2.0 / 19, 2.0 / 17, 2.0 / 15,
    2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3,
};
__constant scalar tirage_temme_row[26] = {
    8.099521156704561e-16, -1.9752288294349442e-15, -5.139111834242572e-16, 2.8534893807047445e-14,
    -1.392388722418162e-13, 3.371763262400985e-13, 1.1004392031956135e-13, -5.0276692801141755e-12,
    2.4361948020667415e-11, -5.830772132550426e-11, -2.5514193994946248e-11, 9.14769958223679e-10,
    -4.382036018453353e-09, 1.0261809784240309e-08, 6.707853543401498e-09, -1.7665952736826078e-07,
    8.296711340953087e-07, -1.85406221071516e-06, -2.185448510679992e-06, 3.919263178522438e-05,
    -0.0001787551440329218, 0.0003527336860670194, 0.0011574074074074073, -0.014814814814814815,
    0.08333333333333333, -0.3333333333333333,
};

// One copy of each for the many calls below and in the two laws, to build sooner.
OUTLINE real tirage_outlined_exp(real x) { return real_exp(x); }
OUTLINE real tirage_outlined_log(real x) { return real_log(x); }

INLINE real tirage_gamma_polynomial(__constant scalar *coefficients, int count, real x) {
    real sum = 0;
    for (int i = 0; i < count; i++) sum = real_fma(sum, x, coefficients[i]);
    return sum;
}

// x^a e^-x / Gamma(a + 1) is tirage_gamma_scale(a) * exp(tirage_gamma_exponent(a, x)).
OUTLINE real tirage_gamma_scale(real a) {
    mask large = to_mask(a >= TIRAGE_LARGE_SHAPE);
    real scale = 0;
    if (any_lane(large)) {
        real stirling_error = tirage_gamma_polynomial(tirage_stirling_series, 6, 1.0f / (a * a)) / a;
        scale = tirage_outlined_exp(-stirling_error) / real_sqrt(6.283185307179586 * a);
    }
    if (any_lane(!large)) {
        real f = choose(large, 0, a), product = 1;
        for (mask whole; any_lane(whole = to_mask(f >= 1.0f));) {
            product = choose(whole, product * f, product);
            f = choose(whole, f - 1.0f, f);
        }
        real fit = tirage_gamma_polynomial(tirage_reciprocal_factorial_fit, 14, f);
        scale = choose(large, scale, real_fma(f * (f - 1.0f), fit, 1) / product);
    }
    return scale;
}

OUTLINE real tirage_gamma_exponent(real a, real x) {
    mask large = to_mask(a >= TIRAGE_LARGE_SHAPE);
    real v = (x - a) / (x + a), exponent = 0;
    mask close = large && to_mask(real_abs(v) < 0.25f);
    if (any_lane(close))
        exponent = v * real_fma(a * (v * v), tirage_gamma_polynomial(tirage_atanh_series, 13, v * v), a - x);
    if (any_lane(!close)) {
        real logarithm = tirage_outlined_log(choose(large, x / a, x));
        exponent = choose(close, exponent, real_fma(a, logarithm, choose(large, a - x, -x)));
    }
    return exponent;
}

INLINE real tirage_lower_gamma_series(real a, real x, mask active) {
    real sum = 1, term = 1;
    for (scalar n = 1; any_lane(active); n += 1) {
        term = choose(active, term * (x / (a + n)), 0);
        sum += term;
        active = to_mask(term > TIRAGE_NEGLIGIBLE_TERM * sum);
    }
    return sum;
}

INLINE real tirage_upper_gamma_fraction(real a, real x, mask active) {
    real denominator = x - a + 1.0f, ratio = 1.0f / denominator, sum = ratio, term = ratio;
    for (scalar n = 1; any_lane(active); n += 1) {
        denominator += 2.0f;
        real carried = n * (a - n) * ratio;
        ratio = 1.0f / (denominator + carried);
        term = choose(active, term * (-carried * ratio), 0);
        sum += term;
        active = active && to_mask(real_abs(term) > TIRAGE_NEGLIGIBLE_TERM * sum);
    }
    return a * sum;
}

INLINE real tirage_temme_expansion(real a, real scale, real exponent, mask upper) {
    real side = choose(upper, 1, -1), reciprocal = 1.0f / a;
    real eta = side * real_sqrt(-2.0f * exponent * reciprocal);
    real sum = 0, previous = 0, before_previous = 0;
    for (int i = 0; i < 26; i++) {
        real coefficient = real_fma((scalar)(27 - i) * reciprocal, before_previous, tirage_temme_row[i]);
        before_previous = previous;
        previous = coefficient;
        sum = real_fma(sum, eta, coefficient);
    }
    return real_fma(side * scale, sum, 0.5f * tirage_erfcx(real_sqrt(-exponent)));
}

// Whether the tail that is computed directly is Q(a, x), and not P(a, x).
INLINE mask tirage_gamma_upper(real a, real x) { return to_mask(x >= a && x >= 1.0f); }

// That tail, divided by exp(exponent).
OUTLINE real tirage_gamma_tail(real a, real scale, real x, real exponent) {
    mask upper = tirage_gamma_upper(a, x);
    mask central = to_mask(a >= TIRAGE_LARGE_SHAPE && x >= 0.4 * a && x <= 2.0f * a);
    real factor = scale * choose(upper, tirage_upper_gamma_fraction(a, x, upper && !central),
                                 tirage_lower_gamma_series(a, x, !upper && !central));
    if (any_lane(central)) factor = choose(central, tirage_temme_expansion(a, scale, exponent, upper), factor);
    return factor;
}

#endif
