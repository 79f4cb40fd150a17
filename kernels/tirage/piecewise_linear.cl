// A density that is linear between knots: the twin of distapi.PiecewiseLinear,
// which prepares the table and explains the samplers. Each sampler also stores
// the density at the point it draws, for importance sampling.
#ifndef TIRAGE_PIECEWISE_LINEAR_CL
#define TIRAGE_PIECEWISE_LINEAR_CL
#include "tirage/guide.cl"
#include "tirage/math.cl"
#include "tirage/stream.cl"

#define TIRAGE_MAX_MISSES 1000

typedef struct {
    TABLE_SPACE const scalar *knots, *densities, *below, *above;
    scalar first, last, peak;
    int slices;
} TirageKnots;

INLINE void tirage_load_knots(TirageKnots *k, Table t) {
    TABLE_SPACE const scalar *r = tirage_guide_own_reals(t);
    int n = tirage_guide_count(t) + 1;
    k->knots = r, k->densities = r + n, k->below = r + 2 * n, k->above = r + 3 * n;
    k->first = r[0], k->last = r[n - 1], k->peak = r[4 * n], k->slices = n - 1;
}

// The density at x, which must be between the first and last knots, and its slice.
INLINE real tirage_locate(TirageKnots k, real x, integer *slice) {
    integer i = 0;
    for (int n = k.slices; n > 1; n -= n / 2) i = to_mask(gather_real(k.knots, i + n / 2) < x) ? i + n / 2 : i;
    *slice = i;
    real left = gather_real(k.knots, i), right = gather_real(k.knots, i + 1);
    real sum = real_fma(gather_real(k.densities, i), right - x, gather_real(k.densities, i + 1) * (x - left));
    return sum / (right - left);
}

// The quantile at u, which must be in (0, 1), and the density there.
INLINE real tirage_invert_slices(Table t, real u, real *density) {
    TirageKnots k;
    tirage_load_knots(&k, t);
    integer i = tirage_guide_find(t, u);
    real low = gather_real(k.below, i), high = gather_real(k.below, i + 1);
    mask from_right = to_mask(high - u < u - low);
    integer near = from_right ? i + 1 : i, far = from_right ? i : i + 1;
    // Rounded to floats, a slice's probabilities may miss u or be equal.
    real gap = choose(from_right, high - u, u - low), share = gap > 0 ? gap / (high - low) : (real)0;
    real near_density = gather_real(k.densities, near), sum = near_density + gather_real(k.densities, far);
    real start = near_density / sum, height = sqrt(real_fma(share, real_fma(-2, start, 1), start * start));
    real position = share > 0 ? share / (start + height) : (real)0, origin = gather_real(k.knots, near);
    *density = sum * real_max(height, TIRAGE_SINGLE ? 0x1p-15 : 0x1p-30);
    return real_fma(position, gather_real(k.knots, far) - origin, origin);
}

INLINE real piecewise_linear_table_density(Table t, real x) {
    TIRAGE_EXPECT(t, TIRAGE_PIECEWISE_LINEAR_TABLE);
    TirageKnots k;
    tirage_load_knots(&k, t);
    integer i;
    return x < k.first || x > k.last ? (real)0 : tirage_locate(k, x, &i);
}

INLINE real piecewise_linear_table_cdf(Table t, real x) {
    TIRAGE_EXPECT(t, TIRAGE_PIECEWISE_LINEAR_TABLE);
    TirageKnots k;
    tirage_load_knots(&k, t);
    integer i;
    real inside = real_max(x, k.first), density = tirage_locate(k, inside, &i);
    real p = real_fma(0.5 * (inside - gather_real(k.knots, i)), gather_real(k.densities, i) + density,
                      gather_real(k.below, i));
    return x >= k.last ? (real)1 : real_min(p, gather_real(k.below, i + 1));
}

INLINE real piecewise_linear_table_survival(Table t, real x) {
    TIRAGE_EXPECT(t, TIRAGE_PIECEWISE_LINEAR_TABLE);
    TirageKnots k;
    tirage_load_knots(&k, t);
    integer i;
    real inside = real_min(x, k.last), density = tirage_locate(k, inside, &i);
    real p = real_fma(0.5 * (gather_real(k.knots, i + 1) - inside), gather_real(k.densities, i + 1) + density,
                      gather_real(k.above, i + 1));
    return x <= k.first ? (real)1 : real_min(p, gather_real(k.above, i));
}

INLINE real piecewise_linear_table_quantile(Table t, real u) {
    TIRAGE_EXPECT(t, TIRAGE_PIECEWISE_LINEAR_TABLE);
    TirageKnots k;
    tirage_load_knots(&k, t);
    mask inside = to_mask(u > 0 && u < 1);
    real density, x = tirage_invert_slices(t, choose(inside, u, 0.5), &density);
    return choose(inside, x, u == 0 ? (real)k.first : (u == 1 ? (real)k.last : (real)NAN));
}

// One uniform, and the result rises with it.
INLINE real draw_piecewise_linear_inverse(Stream *s, Table t, real *density) {
    TIRAGE_EXPECT_FOR_DRAW(s, t, TIRAGE_PIECEWISE_LINEAR_TABLE, *density = NAN);
    return tirage_invert_slices(t, uniform(s), density);
}

// Exactly three uniforms.
INLINE real draw_piecewise_linear_geometric(Stream *s, Table t, real *density) {
    TIRAGE_EXPECT_FOR_DRAW(s, t, TIRAGE_PIECEWISE_LINEAR_TABLE, *density = NAN);
    TirageKnots k;
    tirage_load_knots(&k, t);
    integer i = tirage_guide_find(t, uniform(s));
    real left = gather_real(k.densities, i), right = gather_real(k.densities, i + 1), position = uniform(s);
    position = uniform(s) * (left + right) > real_fma(position, right - left, left) ? 1 - position : position;
    *density = real_fma(position, right - left, left);
    real origin = gather_real(k.knots, i);
    return real_fma(position, gather_real(k.knots, i + 1) - origin, origin);
}

// Two uniforms for each try, so common random numbers fall out of step.
INLINE real draw_piecewise_linear_hit_miss(Stream *s, Table t, real *density) {
    TIRAGE_EXPECT_FOR_DRAW(s, t, TIRAGE_PIECEWISE_LINEAR_TABLE, *density = NAN);
    TirageKnots k;
    tirage_load_knots(&k, t);
    mask missing = ALL_LANES;
    real x = 0, height = 0;
    for (int tries = 0; tries < TIRAGE_MAX_MISSES && any_lane(missing); tries++) {
        integer slice;
        x = choose(missing, real_min(real_fma(uniform_if(s, missing), k.last - k.first, k.first), k.last), x);
        height = tirage_locate(k, x, &slice);
        mask hit = to_mask(uniform_if(s, missing) * k.peak < height);
        missing = missing && !hit;
    }
    if (any_lane(missing)) {
        x = choose(missing, tirage_invert_slices(t, uniform_if(s, missing), density), x);
        height = choose(missing, *density, height);
    }
    *density = height;
    return x;
}

#endif
