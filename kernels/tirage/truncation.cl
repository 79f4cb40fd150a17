// A normal curve between two bounds, scaled so that its highest point is 1.
// This is private to truncated_normal.cl; distapi/truncation.go explains each step.
#ifndef TIRAGE_TRUNCATION_CL
#define TIRAGE_TRUNCATION_CL
#include "tirage/normal.cl"

typedef struct {
    real mu, sigma, lower, upper;
} TirageTruncation;

INLINE real tirage_mode(const TirageTruncation *t) { return tirage_clamp(t->mu, t->lower, t->upper); }

INLINE real tirage_distance(const TirageTruncation *t, real x, real y) { return fabs(x - y) / t->sigma; }

INLINE real tirage_remoteness(const TirageTruncation *t) { return tirage_distance(t, tirage_mode(t), t->mu); }

INLINE real tirage_normal_decay(real z, real width) { return width * real_fma(0.5, width, z); }

INLINE real tirage_mills_ratio(real z) { return tirage_erfcx(z * TIRAGE_SQRT_HALF) * 1.2533141373155003; }

INLINE real tirage_log_height(const TirageTruncation *t, real x) {
    return -tirage_normal_decay(tirage_remoteness(t), tirage_distance(t, x, tirage_mode(t)));
}

OUTLINE real tirage_height(const TirageTruncation *t, real x) { return real_exp(tirage_log_height(t, x)); }

// P(z < Z < z + width) over the standard normal density at z.
OUTLINE real tirage_normal_strip(real z, real width) {
    real decay = tirage_normal_decay(z, width), strip = 0;
    mask wide = to_mask(!(decay < 0.125));
    if (any_lane(!wide && to_mask(width != 0))) {
        real slope = z * width, curvature = width * width, previous = 0, term = 1, sum = 1;
        for (int n = 1; n <= 20; n++) {
            real next = -real_fma(slope, term, curvature * previous) / (scalar)n;
            previous = term, term = next;
            sum += term / (scalar)(n + 1);
        }
        strip = width * sum;
    }
    if (any_lane(wide))
        strip = choose(wide, real_fma(-real_exp(-decay), tirage_mills_ratio(z + width), tirage_mills_ratio(z)), strip);
    return strip;
}

INLINE real tirage_area(const TirageTruncation *t, real from, real to) {
    real peak = tirage_clamp(t->mu, from, to), z = tirage_distance(t, peak, t->mu);
    real sides = tirage_normal_strip(z, tirage_distance(t, peak, from)) +
                 tirage_normal_strip(z, tirage_distance(t, peak, to));
    return tirage_height(t, peak) * sides;
}

// The quantile to three digits or more, for 0 < u <= 0.5.
INLINE real tirage_first_guess(const TirageTruncation *t, real u, real total) {
    real a = tirage_distance(t, t->lower, t->mu), edge = tirage_height(t, t->lower), c = tirage_remoteness(t);
    real offset = u * total / edge, side = t->lower > t->mu ? (real)(-1) : (real)1;
    real share = real_fma(side, u, edge * tirage_mills_ratio(a) / total);
    real log_p = real_fma(-0.5 * c, c, real_log(share) + real_log(total * TIRAGE_INV_SQRT_TWO_PI));
    real z = log_p > -8 ? standard_normal_quantile(real_exp(real_max(log_p, -8))) : -tirage_normal_tail_quantile(log_p);
    return offset * (a + 1) < 0x1p-8 ? real_fma(t->sigma, offset, t->lower) : real_fma(side * t->sigma, z, t->mu);
}

// The point that has a share u of the total area on its left.
OUTLINE real tirage_invert_truncation(const TirageTruncation *curve, real u, real total) {
    mask mirrored = to_mask(u > 0.5);
    TirageTruncation t = {choose(mirrored, -curve->mu, curve->mu), curve->sigma,
                          choose(mirrored, -curve->upper, curve->lower), choose(mirrored, -curve->lower, curve->upper)};
    u = choose(mirrored, 1 - u, u);
    real x = tirage_clamp(tirage_first_guess(&t, u, total), t.lower, t.upper);
    for (int i = 0; i < 2; i++) {
        real height = tirage_height(&t, x), step = real_fma(u, total, -tirage_area(&t, t.lower, x)) / height;
        real better = tirage_clamp(real_fma(t.sigma, step, x), t.lower, t.upper);
        x = height > 0x1p22 * TIRAGE_MIN_NORMAL && fabs(step) < 0.0625 ? better : x;
    }
    x = u > 0 ? x : (u == 0 ? t.lower : (real)NAN);
    return choose(mirrored, 0 - x, x);
}

#endif
