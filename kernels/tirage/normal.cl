// The normal distribution: the twin of distapi.Normal.
#ifndef TIRAGE_NORMAL_CL
#define TIRAGE_NORMAL_CL
#include "tirage/math.cl"
#include "tirage/stream.cl"

#define TIRAGE_INV_SQRT_TWO_PI 0.39894228040143268

// The z with log P(Z > z) = log_p, for z from 3.2 to 1003.
INLINE real tirage_normal_tail_quantile(real log_p) {
    return log_p == (real)(-INFINITY) ? (real)INFINITY : tirage_quantile_tail(sqrt(-log_p));
}

OUTLINE real tirage_normal_quantile_in_tails(real u) {
    real z = tirage_normal_tail_quantile(real_log(u < 0.5 ? u : 1 - u));
    return u < 0.5 ? -z : z;
}

INLINE real standard_normal_quantile(real u) {
    real v = TIRAGE_SINGLE ? u * (1 - u) : real_fma(-u, u, u); // see real_fma
    real z = (u - 0.5) * tirage_quantile_centre(v);
    mask in_tail = to_mask(!(v >= 0.0007));
    if (any_lane_rarely(in_tail)) z = choose(in_tail, tirage_normal_quantile_in_tails(u), z);
    return z;
}

// exp(-z^2/2), without the error of rounding z^2.
INLINE real tirage_gaussian(real z) {
    z = tirage_clamp(z, -40, 40);
    real zz = z * z, e = real_exp(-0.5 * zz);
    return real_fma(-0.5 * fma(z, z, -zz), e, e);
}

// exp(x^2) erfc(x), for x >= 0.
INLINE real tirage_erfcx(real x) {
    return x > (TIRAGE_SINGLE ? 1e4 : 1e8) ? 0.56418958354775629 / x : tirage_erfcx_ratio(x);
}

INLINE real standard_normal_cdf(real z) {
    real tail = 0.5 * tirage_erfcx(fabs(z) * TIRAGE_SQRT_HALF) * tirage_gaussian(z);
    return z > 0 ? 1 - tail : tail;
}

INLINE real draw_standard_normal(Stream *s) {
    real z;
    if (recall_real(s, TIRAGE_KEY_STANDARD_NORMAL, &z)) return z;
    return remember_real(s, TIRAGE_KEY_STANDARD_NORMAL, standard_normal_quantile(uniform(s)));
}

// The same as count single draws, but quicker: the processor overlaps the turns
// of two short loops better than those of one long loop.
INLINE void draw_standard_normals(Stream *s, real *z, int count) {
    for (int i = 0; i < count; i++) z[i] = TIRAGE_SHARED_DRAWS ? draw_standard_normal(s) : uniform(s);
    for (int i = 0; i < count && !TIRAGE_SHARED_DRAWS; i++) z[i] = standard_normal_quantile(z[i]);
}

// From bare parameters. Invalid ones give NaN.

INLINE mask tirage_normal_is_valid(real mu, real sigma) { return tirage_is_finite(mu) && tirage_is_positive(sigma); }

INLINE real tirage_standardize(real x, real mu, real sigma) {
    return choose(tirage_normal_is_valid(mu, sigma), (x - mu) / sigma, NAN);
}

INLINE real normal_density(real x, real mu, real sigma) {
    real z = tirage_standardize(x, mu, sigma), density = tirage_gaussian(z) * TIRAGE_INV_SQRT_TWO_PI / sigma;
    return tirage_mend_density(density, -0.5 * z * z, TIRAGE_INV_SQRT_TWO_PI, sigma);
}

INLINE real normal_cdf(real x, real mu, real sigma) { return standard_normal_cdf(tirage_standardize(x, mu, sigma)); }

INLINE real normal_survival(real x, real mu, real sigma) { return normal_cdf(-x, -mu, sigma); }

INLINE real normal_quantile(real u, real mu, real sigma) {
    return choose(tirage_normal_is_valid(mu, sigma), real_fma(sigma, standard_normal_quantile(u), mu), NAN);
}

// A sigma of 0 gives mu, and still takes a uniform.
INLINE real draw_normal(Stream *s, real mu, real sigma) {
    fail_if(s, !(tirage_is_finite(mu) && tirage_is_finite(sigma) && to_mask(sigma >= 0)));
    return real_fma(sigma, draw_standard_normal(s), mu);
}

// From a table, which holds mu and sigma.

#define TIRAGE_NORMAL_OF(t) tirage_parameter(t, TIRAGE_NORMAL_TABLE, 0), tirage_parameter(t, TIRAGE_NORMAL_TABLE, 1)

INLINE real normal_table_density(Table t, real x) { return normal_density(x, TIRAGE_NORMAL_OF(t)); }
INLINE real normal_table_cdf(Table t, real x) { return normal_cdf(x, TIRAGE_NORMAL_OF(t)); }
INLINE real normal_table_survival(Table t, real x) { return normal_survival(x, TIRAGE_NORMAL_OF(t)); }
INLINE real normal_table_quantile(Table t, real u) { return normal_quantile(u, TIRAGE_NORMAL_OF(t)); }
INLINE real draw_normal_table(Stream *s, Table t) { return draw_normal(s, TIRAGE_NORMAL_OF(t)); }

#endif
