// The gamma law, with a shape from 0.01 to 1e6 and a positive rate. The twin of
// distapi/gamma.go. Functions give NaN for invalid parameters, and draws fail.
#ifndef TIRAGE_GAMMA_CL
#define TIRAGE_GAMMA_CL
#include "tirage/gamma_incomplete.cl"
#include "tirage/stream.cl"

#define TIRAGE_MAX_HALLEY_STEPS 10
#if TIRAGE_SINGLE
#define TIRAGE_LAST_HALLEY_STEP 3e-3f
#else
#define TIRAGE_LAST_HALLEY_STEP 3e-6
#endif

// Invalid lanes hold a harmless law, so that every loop ends. Functions fill
// one in place, as Oclgrind cannot run an inlined function that returns a struct.
typedef struct {
    real shape, rate, scale;
    mask valid;
} TirageGamma;

INLINE TirageGamma *tirage_gamma_of(TirageGamma *g, real shape, real rate) {
    g->valid = to_mask(shape >= 0.01 && shape <= 1e6f) && tirage_is_positive(rate);
    g->shape = choose(g->valid, shape, 1);
    g->rate = choose(g->valid, rate, 1);
    g->scale = tirage_gamma_scale(g->shape);
    return g;
}

INLINE TirageGamma *tirage_gamma_in(TirageGamma *g, Table t) {
    g->valid = ALL_LANES;
    g->shape = t.reals[0];
    g->rate = t.reals[1];
    g->scale = t.reals[2];
    return g;
}

// The exponent at x * rate, even if that product underflows.
INLINE real tirage_gamma_exponent_at(const TirageGamma *g, real x) {
    real y = x * g->rate, exponent = tirage_gamma_exponent(g->shape, y);
    mask tiny = to_mask(y < TIRAGE_MIN_NORMAL && g->shape < TIRAGE_LARGE_SHAPE);
    if (any_lane(tiny))
        exponent = choose(tiny, g->shape * (tirage_outlined_log(x) + tirage_outlined_log(g->rate)), exponent);
    return exponent;
}

INLINE real tirage_gamma_density(const TirageGamma *g, real x) {
    real factor = g->shape * g->scale, exponent = tirage_gamma_exponent_at(g, x) - tirage_outlined_log(x);
    real density = tirage_mend_density(factor * tirage_outlined_exp(exponent), exponent, factor, 1);
    density = choose(to_mask(x <= 0.0f || x * g->rate == INFINITY), 0, density);
    density = choose(to_mask(x == 0.0f && g->shape <= 1.0f), choose(to_mask(g->shape < 1.0f), INFINITY, g->rate), density);
    return choose(g->valid, density, NAN);
}

// P(X > x) if above, else P(X <= x).
INLINE real tirage_gamma_probability(const TirageGamma *g, real x, bool above) {
    real y = x * g->rate;
    mask inside = to_mask(x > 0.0f && y < INFINITY);
    real exponent = tirage_gamma_exponent_at(g, x);
    real tail = tirage_gamma_tail(g->shape, g->scale, choose(inside, y, 0), exponent) * tirage_outlined_exp(exponent);
    tail = choose(inside, tail, 0);
    mask upper = tirage_gamma_upper(g->shape, y);
    real p = choose(above ? upper : !upper, tail, 1.0f - tail);
    return choose(g->valid && to_mask(x == x), p, NAN);
}

INLINE real tirage_gamma_halley_step(real a, real scale, real x, real u) {
    real exponent = tirage_gamma_exponent(a, x), factor = tirage_gamma_tail(a, scale, x, exponent);
    mask upper = tirage_gamma_upper(a, x);
    real slope = a * scale / factor;
    slope = choose(upper, -slope, slope);
    real newton = (tirage_outlined_log(choose(upper, 1.0f - u, u)) - tirage_outlined_log(factor) - exponent) / slope;
    return newton / real_max(real_fma(0.5f * newton, a - x - slope, 1), 0.5f);
}

// The quantile of u in (0, 1).
OUTLINE real tirage_gamma_solve(real a, real rate, real scale, real u) {
    real log_bound = (tirage_outlined_log(u) - tirage_outlined_log(scale)) / a;
    log_bound += choose(to_mask(a >= TIRAGE_LARGE_SHAPE), tirage_outlined_log(a) - 1.0f, 0);
    mask tiny = to_mask(log_bound < -40.0f);
    real bound = tirage_outlined_exp(log_bound);

    real spread = 1.0f / (3.0f * real_sqrt(a));
    real root = real_fma(spread, standard_normal_quantile(u) - spread, 1);
    real x = real_max(a * root * root * root, real_fma(bound, bound / (a + 1.0f), bound));
    mask active = !tiny;
    for (int i = 0; i < TIRAGE_MAX_HALLEY_STEPS && any_lane(active); i++) {
        real step = tirage_gamma_halley_step(a, scale, x, u);
        x = choose(active, x * tirage_outlined_exp(step), x);
        active = active && to_mask(real_abs(step) >= TIRAGE_LAST_HALLEY_STEP * real_min(spread, 1));
    }
    x /= rate;
    if (any_lane(tiny)) x = choose(tiny, tirage_outlined_exp(log_bound - tirage_outlined_log(rate)), x);
    return x;
}

INLINE real tirage_gamma_quantile(const TirageGamma *g, real u) {
    real x = tirage_gamma_solve(g->shape, g->rate, g->scale, choose(to_mask(u > 0.0f && u < 1.0f), u, 0.5f));
    x = choose(to_mask(u == 0.0f), 0, choose(to_mask(u == 1.0f), INFINITY, x));
    return choose(g->valid && to_mask(u >= 0.0f && u <= 1.0f), x, NAN);
}

// From bare parameters.

INLINE real gamma_density(real x, real shape, real rate) {
    TirageGamma g;
    return tirage_gamma_density(tirage_gamma_of(&g, shape, rate), x);
}
INLINE real gamma_cdf(real x, real shape, real rate) {
    TirageGamma g;
    return tirage_gamma_probability(tirage_gamma_of(&g, shape, rate), x, false);
}
INLINE real gamma_survival(real x, real shape, real rate) {
    TirageGamma g;
    return tirage_gamma_probability(tirage_gamma_of(&g, shape, rate), x, true);
}
INLINE real gamma_quantile(real u, real shape, real rate) {
    TirageGamma g;
    return tirage_gamma_quantile(tirage_gamma_of(&g, shape, rate), u);
}
// A rate of 0 gives an infinite wait.
INLINE real draw_gamma(Stream *s, real shape, real rate) {
    TirageGamma g;
    mask never = to_mask(rate == 0);
    fail_if(s, !tirage_gamma_of(&g, shape, choose(never, 1, rate))->valid);
    return choose(never && g.valid, INFINITY, tirage_gamma_quantile(&g, uniform(s)));
}

// From a distapi.Gamma.

INLINE real gamma_table_density(Table t, real x) {
    TIRAGE_EXPECT(t, TIRAGE_GAMMA_TABLE);
    TirageGamma g;
    return tirage_gamma_density(tirage_gamma_in(&g, t), x);
}

INLINE real gamma_table_cdf(Table t, real x) {
    TIRAGE_EXPECT(t, TIRAGE_GAMMA_TABLE);
    TirageGamma g;
    return tirage_gamma_probability(tirage_gamma_in(&g, t), x, false);
}

INLINE real gamma_table_survival(Table t, real x) {
    TIRAGE_EXPECT(t, TIRAGE_GAMMA_TABLE);
    TirageGamma g;
    return tirage_gamma_probability(tirage_gamma_in(&g, t), x, true);
}

INLINE real gamma_table_quantile(Table t, real u) {
    TIRAGE_EXPECT(t, TIRAGE_GAMMA_TABLE);
    TirageGamma g;
    return tirage_gamma_quantile(tirage_gamma_in(&g, t), u);
}

INLINE real draw_gamma_table(Stream *s, Table t) {
    TIRAGE_EXPECT_FOR_DRAW(s, t, TIRAGE_GAMMA_TABLE, NAN);
    real x;
    if (recall_real(s, table_key(t), &x)) return x;
    return remember_real(s, table_key(t), gamma_table_quantile(t, uniform(s)));
}

#endif
