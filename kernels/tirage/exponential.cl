// The exponential distribution: the twin of distapi.Exponential.
#ifndef TIRAGE_EXPONENTIAL_CL
#define TIRAGE_EXPONENTIAL_CL
#include "tirage/math.cl"
#include "tirage/stream.cl"

// From a bare rate. An invalid one gives NaN.

INLINE real tirage_exponential_hazard(real x, real rate) {
    return choose(tirage_is_positive(rate), rate * (x <= 0 ? (real)0 : x), NAN);
}

INLINE real exponential_cdf(real x, real rate) { return -real_expm1(-tirage_exponential_hazard(x, rate)); }

INLINE real exponential_survival(real x, real rate) { return real_exp(-tirage_exponential_hazard(x, rate)); }

INLINE real exponential_density(real x, real rate) {
    real exponent = -tirage_exponential_hazard(x, rate);
    return tirage_mend_density((x < 0 ? (real)0 : rate) * real_exp(exponent), exponent, rate, 1);
}

INLINE real exponential_quantile(real u, real rate) {
    return choose(tirage_is_positive(rate) && to_mask(u >= 0), -real_log1p(-u) / rate, NAN);
}

// A rate of 0 gives an infinite wait.
INLINE real draw_exponential(Stream *s, real rate) {
    mask valid = to_mask(rate >= 0 && rate < (real)INFINITY);
    fail_if(s, !valid);
    return choose(valid, -real_log1p(-uniform(s)) / real_abs(rate), NAN);
}

// From a table, which holds the rate.

INLINE scalar tirage_rate(Table t) { return tirage_parameter(t, TIRAGE_EXPONENTIAL_TABLE, 0); }

INLINE real exponential_table_density(Table t, real x) { return exponential_density(x, tirage_rate(t)); }
INLINE real exponential_table_cdf(Table t, real x) { return exponential_cdf(x, tirage_rate(t)); }
INLINE real exponential_table_survival(Table t, real x) { return exponential_survival(x, tirage_rate(t)); }
INLINE real exponential_table_quantile(Table t, real u) { return exponential_quantile(u, tirage_rate(t)); }
INLINE real draw_exponential_table(Stream *s, Table t) { return draw_exponential(s, tirage_rate(t)); }

#endif
