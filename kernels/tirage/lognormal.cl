// The lognormal distribution: the twin of distapi.Lognormal.
#ifndef TIRAGE_LOGNORMAL_CL
#define TIRAGE_LOGNORMAL_CL
#include "tirage/normal.cl"

// From bare parameters, those of the logarithm. Invalid ones give NaN.

INLINE real lognormal_density(real x, real mu, real sigma) {
    real y = real_log(x), z = tirage_standardize(y, mu, sigma);
    real exponent = real_fma(-0.5 * z, z, -y), density = real_exp(exponent) * TIRAGE_INV_SQRT_TWO_PI / sigma;
    density = tirage_mend_density(density, exponent, TIRAGE_INV_SQRT_TWO_PI, sigma);
    return choose(to_mask(x <= 0) && tirage_normal_is_valid(mu, sigma), 0, density);
}

INLINE real lognormal_cdf(real x, real mu, real sigma) { return normal_cdf(real_log(real_max(x, 0)), mu, sigma); }

INLINE real lognormal_survival(real x, real mu, real sigma) {
    return normal_survival(real_log(real_max(x, 0)), mu, sigma);
}

INLINE real lognormal_quantile(real u, real mu, real sigma) { return real_exp(normal_quantile(u, mu, sigma)); }

INLINE real draw_lognormal(Stream *s, real mu, real sigma) { return real_exp(draw_normal(s, mu, sigma)); }

// From a table, which holds mu and sigma.

#define TIRAGE_LOGNORMAL_OF(t) tirage_parameter(t, TIRAGE_LOGNORMAL_TABLE, 0), tirage_parameter(t, TIRAGE_LOGNORMAL_TABLE, 1)

INLINE real lognormal_table_density(Table t, real x) { return lognormal_density(x, TIRAGE_LOGNORMAL_OF(t)); }
INLINE real lognormal_table_cdf(Table t, real x) { return lognormal_cdf(x, TIRAGE_LOGNORMAL_OF(t)); }
INLINE real lognormal_table_survival(Table t, real x) { return lognormal_survival(x, TIRAGE_LOGNORMAL_OF(t)); }
INLINE real lognormal_table_quantile(Table t, real u) { return lognormal_quantile(u, TIRAGE_LOGNORMAL_OF(t)); }
INLINE real draw_lognormal_table(Stream *s, Table t) { return draw_lognormal(s, TIRAGE_LOGNORMAL_OF(t)); }

#endif
