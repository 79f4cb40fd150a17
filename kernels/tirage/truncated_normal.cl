// The truncated normal distribution: the twin of distapi.TruncatedNormal.
#ifndef TIRAGE_TRUNCATED_NORMAL_CL
#define TIRAGE_TRUNCATED_NORMAL_CL
#include "tirage/truncation.cl"

// The fields of distapi.TruncatedNormal, in the order of its table. It is filled
// in place, as Oclgrind cannot run an inlined function that returns a struct.
typedef struct {
    TirageTruncation curve;
    real total, base, slope, signed_sigma, usual_low, usual_high;
} TirageTruncatedNormal;

INLINE real tirage_truncated_density(const TirageTruncatedNormal *d, real x) {
    real exponent = x < d->curve.lower || x > d->curve.upper ? (real)(-INFINITY) : tirage_log_height(&d->curve, x);
    return tirage_mend_density(real_exp(exponent) / (d->total * d->curve.sigma), exponent, 1 / d->total, d->curve.sigma);
}

INLINE real tirage_truncated_share(const TirageTruncatedNormal *d, real from, real to) {
    from = real_max(from, d->curve.lower), to = real_min(to, d->curve.upper);
    return real_min((from >= to ? (real)0 : tirage_area(&d->curve, from, to)) / d->total, 1);
}

INLINE real tirage_usual_quantile(const TirageTruncatedNormal *d, real u) {
    return real_fma(d->signed_sigma, standard_normal_quantile(real_fma(d->slope, u, d->base)), d->curve.mu);
}

INLINE real tirage_truncated_quantile(const TirageTruncatedNormal *d, real u) {
    real x = tirage_usual_quantile(d, u);
    mask usual = to_mask(x > d->usual_low && x < d->usual_high);
#if TIRAGE_SINGLE
    // Those limits were set for doubles. Floats lose their digits sooner.
    usual = usual && fabs(u - 0.5) < 0.5 - 0x1p-8 && fabs(x) > 0x1p-5 * fabs(d->curve.mu) && fabs(d->slope) > 1e-30;
#endif
    if (any_lane_rarely(!usual)) {
        TirageTruncation curve = d->curve; // a copy, so that only this path needs it in memory
        x = choose(usual, x, tirage_invert_truncation(&curve, u, d->total));
    }
    return x;
}

// From bare parameters. Invalid ones give NaN. Each call prepares the law anew,
// which costs several times as much as a draw from a table.

INLINE real tirage_truncation_margin(const TirageTruncation *t, real bound) {
    real z = real_min(tirage_distance(t, bound, t->mu), 40);
    return z > 3.5 ? t->sigma * z * 0x1p-12 : t->sigma * (z + 0x1p-6) * 0x1p-7;
}

INLINE void tirage_prepare_truncated(TirageTruncatedNormal *d, real mu, real sigma, real lower, real upper) {
    TirageTruncation t = {mu, sigma, lower, upper};
    real c = tirage_remoteness(&t), side = lower > mu ? (real)(-1) : (real)1;
    mask valid = tirage_normal_is_valid(mu, sigma) &&
                 to_mask(lower < upper && c <= 1000 && tirage_distance(&t, lower, upper) >= TIRAGE_MIN_NORMAL);
    d->curve = t;
    d->total = choose(valid, tirage_area(&t, lower, upper), NAN);
    d->signed_sigma = side * sigma;
    d->base = standard_normal_cdf((lower - mu) / d->signed_sigma);
    d->slope = side * d->total * TIRAGE_INV_SQRT_TWO_PI * tirage_gaussian(c);
    real low = real_max(lower + tirage_truncation_margin(&t, lower), tirage_usual_quantile(d, 0x1p-60));
    real high = real_min(upper - tirage_truncation_margin(&t, upper), tirage_usual_quantile(d, 1 - 0x1p-14));
    d->usual_low = c < 30 ? low : (real)0;
    d->usual_high = c < 30 ? high : (real)0;
}

INLINE real truncated_normal_density(real x, real mu, real sigma, real lower, real upper) {
    TirageTruncatedNormal d;
    tirage_prepare_truncated(&d, mu, sigma, lower, upper);
    return tirage_truncated_density(&d, x);
}

INLINE real truncated_normal_cdf(real x, real mu, real sigma, real lower, real upper) {
    TirageTruncatedNormal d;
    tirage_prepare_truncated(&d, mu, sigma, lower, upper);
    return tirage_truncated_share(&d, lower, x);
}

INLINE real truncated_normal_survival(real x, real mu, real sigma, real lower, real upper) {
    TirageTruncatedNormal d;
    tirage_prepare_truncated(&d, mu, sigma, lower, upper);
    return tirage_truncated_share(&d, x, upper);
}

INLINE real truncated_normal_quantile(real u, real mu, real sigma, real lower, real upper) {
    TirageTruncatedNormal d;
    tirage_prepare_truncated(&d, mu, sigma, lower, upper);
    return d.total > 0 ? tirage_truncated_quantile(&d, u) : (real)NAN;
}

INLINE real draw_truncated_normal(Stream *s, real mu, real sigma, real lower, real upper) {
    real x = truncated_normal_quantile(uniform(s), mu, sigma, lower, upper);
    fail_if(s, to_mask(isnan(x)));
    return x;
}

// From a table.

INLINE void tirage_load_truncated(TirageTruncatedNormal *d, Table t) {
    TABLE_SPACE const scalar *r = t.reals;
    d->curve.mu = r[0], d->curve.sigma = r[1], d->curve.lower = r[2], d->curve.upper = r[3];
    d->total = r[4], d->base = r[5], d->slope = r[6], d->signed_sigma = r[7];
    d->usual_low = r[8], d->usual_high = r[9];
}

INLINE real truncated_normal_table_density(Table t, real x) {
    TIRAGE_EXPECT(t, TIRAGE_TRUNCATED_NORMAL_TABLE);
    TirageTruncatedNormal d;
    tirage_load_truncated(&d, t);
    return tirage_truncated_density(&d, x);
}

INLINE real truncated_normal_table_cdf(Table t, real x) {
    TIRAGE_EXPECT(t, TIRAGE_TRUNCATED_NORMAL_TABLE);
    TirageTruncatedNormal d;
    tirage_load_truncated(&d, t);
    return tirage_truncated_share(&d, -INFINITY, x);
}

INLINE real truncated_normal_table_survival(Table t, real x) {
    TIRAGE_EXPECT(t, TIRAGE_TRUNCATED_NORMAL_TABLE);
    TirageTruncatedNormal d;
    tirage_load_truncated(&d, t);
    return tirage_truncated_share(&d, x, INFINITY);
}

INLINE real truncated_normal_table_quantile(Table t, real u) {
    TIRAGE_EXPECT(t, TIRAGE_TRUNCATED_NORMAL_TABLE);
    TirageTruncatedNormal d;
    tirage_load_truncated(&d, t);
    return tirage_truncated_quantile(&d, u);
}

INLINE real draw_truncated_normal_table(Stream *s, Table t) {
    TIRAGE_EXPECT_FOR_DRAW(s, t, TIRAGE_TRUNCATED_NORMAL_TABLE, NAN);
    real x;
    if (recall_real(s, table_key(t), &x)) return x;
    return remember_real(s, table_key(t), truncated_normal_table_quantile(t, uniform(s)));
}

// As draw_standard_normals.
INLINE void draw_truncated_normals_table(Stream *s, Table t, real *x, int count) {
    for (int i = 0; i < count; i++) x[i] = TIRAGE_SHARED_DRAWS ? draw_truncated_normal_table(s, t) : uniform(s);
    for (int i = 0; i < count && !TIRAGE_SHARED_DRAWS; i++) x[i] = truncated_normal_table_quantile(t, x[i]);
}

#endif
