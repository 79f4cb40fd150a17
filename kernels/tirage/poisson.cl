// The Poisson law, with a mean from 0 to 1e9. The twin of distapi/poisson.go.
// Functions give NaN for an invalid mean, and draws fail.
// A model that calls only draw_poisson_table builds sooner with poisson_table.cl.
#ifndef TIRAGE_POISSON_CL
#define TIRAGE_POISSON_CL
#include "tirage/gamma_incomplete.cl"
#include "tirage/poisson_table.cl"

#if TIRAGE_SINGLE
#define TIRAGE_POISSON_SUM_MARGIN 1e-5f
#define TIRAGE_GAP_BELOW_ONE 0x1p-24f
#else
#define TIRAGE_POISSON_SUM_MARGIN 1e-12
#define TIRAGE_GAP_BELOW_ONE 0x1p-53
#endif

INLINE mask tirage_poisson_valid(real mean) { return to_mask(mean >= 0.0f && mean <= 1e9f); }

INLINE real poisson_density(real x, real mean) {
    mask inside = to_mask(x > 0.0f && x < INFINITY && x == real_floor(x) && mean > 0.0f);
    real k = choose(inside, x, 0);
    real exponent = choose(inside, tirage_gamma_exponent(k, mean), -mean);
    real mass = choose(inside || to_mask(x == 0.0f), tirage_gamma_scale(k) * tirage_outlined_exp(exponent), 0);
    return choose(tirage_poisson_valid(mean) && to_mask(x == x), mass, NAN);
}

// P(X > x) if above, else P(X <= x).
OUTLINE real tirage_poisson_probability(real x, real mean, bool above) {
    mask valid = tirage_poisson_valid(mean) && to_mask(x == x);
    mask inside = valid && to_mask(x >= 0.0f && x < INFINITY && mean > 0.0f);
    real a = choose(inside, real_floor(x) + 1.0f, 1);
    mean = choose(inside, mean, 1);
    real exponent = tirage_gamma_exponent(a, mean);
    real tail = tirage_gamma_tail(a, tirage_gamma_scale(a), mean, exponent) * tirage_outlined_exp(exponent);
    tail = choose(inside, tail, 0);
    mask tail_is_cdf = inside ? tirage_gamma_upper(a, mean) : to_mask(x < 0.0f);
    real rest = 1.0f - tail;
    if (above) return choose(valid, choose(tail_is_cdf, rest, tail), NAN);
    // Rounding down makes cdf >= u mean the same as survival <= 1 - u.
    rest -= choose(to_mask(1.0f - rest < tail && tail > 0.5f * TIRAGE_GAP_BELOW_ONE), TIRAGE_GAP_BELOW_ONE, 0);
    return choose(valid, choose(tail_is_cdf, tail, rest), NAN);
}

INLINE real poisson_cdf(real x, real mean) { return tirage_poisson_probability(x, mean, false); }
INLINE real poisson_survival(real x, real mean) { return tirage_poisson_probability(x, mean, true); }

// Each guess says where it is certain. A certain guess is what the search would
// find, so it need not be reached by the same roundings as in Go.

INLINE real tirage_poisson_guess_by_sum(real u, real mean, mask *certain) {
    real mass = real_exp(-mean), sum = mass, k = 0, target = u - TIRAGE_POISSON_SUM_MARGIN;
    mask short_of;
    for (scalar n = 1; any_lane(short_of = to_mask(sum < target)); n += 1) {
        mass *= mean * (1.0f / n);
        sum = choose(short_of, sum + mass, sum);
        k = choose(short_of, n, k);
    }
    *certain = to_mask(sum > u + TIRAGE_POISSON_SUM_MARGIN);
    return k;
}

INLINE real tirage_poisson_guess_by_normal(real u, real mean, mask *certain) {
    real z = standard_normal_quantile(u), square = z * z;
    real deviation = real_sqrt(mean), reciprocal = 1.0f / deviation;
    real x = real_fma(z, deviation, mean) + real_fma(square, 1.0 / 6, 1.0 / 3) -
             z * (square + 2.0f) * (reciprocal * (1.0 / 72));
    real margin = real_fma(square, square + 2.0f, 4) * (reciprocal * reciprocal * 0x1p-7f) + 1e-5f;
    real k = real_max(real_floor(x + margin), 0);
    *certain = to_mask(k < x - margin && square < real_min(mean, 100));
    return k;
}

// Strides away from the guess k, twice as far each time, and then bisects.
// Other lanes than the active keep their guess.
OUTLINE real tirage_poisson_search(real k, real u, real mean, mask active) {
    real below = -1, above = choose(active, INFINITY, k);
    for (scalar stride = 1; any_lane(active); stride += stride) {
        mask reached = to_mask(poisson_cdf(k, mean) >= u);
        above = choose(active && reached, k, above);
        below = choose(active && !reached, k, below);
        real middle = real_floor((below + above) * 0.5f);
        // Beyond 2^24 floats skip counts, and the ends may meet more than 1 apart.
        active = active && to_mask(below < middle && (middle < above || k + stride < middle));
        k = choose(active, choose(reached, real_max(k - stride, middle), real_min(k + stride, middle)), k);
    }
    return above;
}

// The quantile of u in (0, 1), for a valid mean.
INLINE real tirage_poisson_solve(real u, real mean) {
    mask small = to_mask(mean < 16.0f), certain = 0;
    real k = 0;
    if (any_lane(!small)) k = tirage_poisson_guess_by_normal(u, mean, &certain);
    if (any_lane(small)) {
        mask sum_certain;
        k = choose(small, tirage_poisson_guess_by_sum(u, choose(small, mean, 0), &sum_certain), k);
        certain = small ? sum_certain : certain;
    }
    if (any_lane(!certain)) k = tirage_poisson_search(k, u, mean, !certain);
    return k;
}

INLINE real poisson_quantile(real u, real mean) {
    mask valid = tirage_poisson_valid(mean) && to_mask(u >= 0.0f && u <= 1.0f);
    mask inside = valid && to_mask(u > 0.0f && u < 1.0f);
    real k = tirage_poisson_solve(choose(inside, u, 0.5f), choose(inside, mean, 0));
    return choose(valid, choose(to_mask(u == 1.0f && mean > 0.0f), INFINITY, k), NAN);
}

INLINE integer draw_poisson(Stream *s, real mean) {
    mask valid = tirage_poisson_valid(mean);
    fail_if(s, !valid);
    return to_integer(tirage_poisson_solve(uniform(s), choose(valid, mean, 0)));
}

// From a distapi.PoissonTable.

INLINE scalar tirage_poisson_mean(Table t) { return t.words[0] == TIRAGE_POISSON_TABLE ? tirage_guide_own_reals(t)[0] : NAN; }

INLINE real poisson_table_density(Table t, real x) { return poisson_density(x, tirage_poisson_mean(t)); }
INLINE real poisson_table_cdf(Table t, real x) { return poisson_cdf(x, tirage_poisson_mean(t)); }
INLINE real poisson_table_survival(Table t, real x) { return poisson_survival(x, tirage_poisson_mean(t)); }

INLINE real poisson_table_quantile(Table t, real u) {
    TIRAGE_EXPECT(t, TIRAGE_POISSON_TABLE);
    mask covered = to_mask(u >= 0x1p-33f && 1.0f - u >= 0x1p-33f);
    real k = to_real(tirage_guide_find(t, choose(covered, u, 0.5f)));
    if (any_lane(!covered)) k = choose(covered, k, poisson_quantile(u, tirage_poisson_mean(t)));
    return k;
}

#endif
