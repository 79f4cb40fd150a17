// Scrambled Sobol' points in the form of a generator, in step with rngapi/sobol.
// Each lane deals the coordinates of one point, and past the last dimension the
// numbers of the true generator.
#ifndef TIRAGE_SOBOL_CL
#define TIRAGE_SOBOL_CL

// What clsource.Points puts after the words of the origin.
typedef struct { uint scramblings, run_bits, seed_low, seed_high; } TiragePoints;

// The lanes' points are neighbours in one scrambling, so their Gray codes differ only in the last bits.
typedef struct {
    TirageBaseState base;
    word dimension;
    word near; // each lane's Gray code, exclusive-or the first's
    uint gray, key_offset, key_factor;
    __global const uint *directions; // 32 for each dimension, with the first digit in the lowest bit
} Sobol;

// A draw has the form that stream.cl uses at this precision.
#if TIRAGE_SINGLE
typedef word SobolDraw;
#define SOBOL_OF_CELL(cell) (cell)
#define SOBOL_OF_BASE(z) TIRAGE_BASE(bits)(z)
#define SOBOL_CHOOSE tirage_choose_word
INLINE word sobol_bits(SobolDraw z) { return z; }
#else
typedef real SobolDraw;
#define SOBOL_OF_CELL(cell) real_fma(to_real(cell), 0x1p-32, 0x1p-33)
#define SOBOL_OF_BASE(z) TIRAGE_BASE(uniform)(z)
#define SOBOL_CHOOSE choose
INLINE word sobol_bits(SobolDraw z) { return to_word(z * 0x1p32); }
INLINE real sobol_uniform(SobolDraw z) { return z; }
#endif

#if LANES == 1
#define TIRAGE_FIRST_LANE(x) (x)
#else
#define TIRAGE_FIRST_LANE(x) (x).s0
#endif

INLINE ulong sobol_mix64(ulong z) {
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ul;
    z = (z ^ z >> 27) * 0x94d049bb133111ebul;
    return z ^ z >> 31;
}

// These are macros to serve both one dimension for all lanes and one for each.
#define SOBOL_MIX32(z) (z = (z ^ z >> 16) * 0x85ebca6bu, z = (z ^ z >> 13) * 0xc2b2ae35u, z ^= z >> 16)
#define SOBOL_KEY(s, dimension, offset, factor, coins) \
    (offset = (s)->key_offset + (dimension) * 0x9e3779b9u, SOBOL_MIX32(offset), offset ^= (s)->key_factor, SOBOL_MIX32(offset), \
     factor = offset + (s)->key_factor + (dimension) * 0x9e3779b9u, SOBOL_MIX32(factor), factor |= 1u, \
     coins = offset ^ factor, SOBOL_MIX32(coins))

#ifdef __clang__
typedef uint16 __attribute__((aligned(4))) SobolSixteen; // PoCL's vload goes piece by piece
#define SOBOL_SIXTEEN(words) (*(__global const SobolSixteen *)(words))
#else
#define SOBOL_SIXTEEN(words) vload16(0, words)
#endif

// The sum of the directions that a Gray code picks.
INLINE uint sobol_digits(__global const uint *directions, uint gray) {
    const uint16 bit = (uint16)(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768);
    uint16 picked = (SOBOL_SIXTEEN(directions) & as_uint16((gray & bit) != 0u)) ^
                    (SOBOL_SIXTEEN(directions + 16) & as_uint16((gray >> 16 & bit) != 0u));
    uint8 eight = picked.lo ^ picked.hi;
    uint4 four = eight.lo ^ eight.hi;
    uint2 two = four.lo ^ four.hi;
    return two.x ^ two.y;
}

// rngapi/sobol says why the cells near 0 and 1 share their coins.
INLINE word sobol_balance_ends(word digits, word hashed, word factor, word coins) {
    const uint late = 0xfffff000u;
    word end = 0u - (hashed & 1u), distance = hashed ^ end;
    word outermost = (distance & ~late) | ((digits ^ coins ^ (end & factor)) & late);
    word inside = outermost ^ (outermost - 1u), replaced = inside << 5 & late;
    return ((distance & ~replaced) | ((outermost ^ ~inside) & replaced)) ^ end;
}

INLINE SobolDraw sobol_scramble(word digits, word offset, word factor, word coins) {
    word x = digits ^ digits * 0x3d20adeau;
    x = (x + offset) * factor;
    x ^= x * 0x05526c56u;
    x = sobol_balance_ends(digits, x ^ x * 0x53a22864u, factor, coins);
    x = (x >> 1 & 0x55555555u) | (x & 0x55555555u) << 1;
    x = (x >> 2 & 0x33333333u) | (x & 0x33333333u) << 2;
    x = (x >> 4 & 0x0f0f0f0fu) | (x & 0x0f0f0f0fu) << 4;
    x = (x >> 8 & 0x00ff00ffu) | (x & 0x00ff00ffu) << 8;
    return SOBOL_OF_CELL(x >> 16 | x << 16);
}

// For lanes that have drifted apart, or have passed the last dimension.
OUTLINE void sobol_draw_apart(Sobol *s, SobolDraw *z) {
    mask past = to_mask(s->dimension >= (uint)TIRAGE_SOBOL_DIMENSIONS);
    *z = 0;
    if (any_lane(!past)) {
        uint dimensions[LANES], near[LANES], digits[LANES];
        store_lanes(tirage_choose_word(past, 0, s->dimension), dimensions);
        store_lanes(s->near, near);
        for (int i = 0; i < LANES; i++) digits[i] = sobol_digits(s->directions + 32 * dimensions[i], s->gray ^ near[i]);
        word offset, factor, coins;
        SOBOL_KEY(s, s->dimension, offset, factor, coins);
        *z = sobol_scramble(load_lanes(digits), offset, factor, coins);
        s->dimension = tirage_choose_word(past, s->dimension, s->dimension + TIRAGE_ROLES);
    }
    if (any_lane(past)) {
        TirageBaseState old = s->base;
        *z = SOBOL_CHOOSE(past, SOBOL_OF_BASE(TIRAGE_BASE(next)(&s->base)), *z);
        TIRAGE_BASE(keep)(&s->base, &old, past);
    }
}

INLINE SobolDraw sobol_next(Sobol *s) {
    uint dimension = TIRAGE_FIRST_LANE(s->dimension);
    if (TIRAGE_SELDOM(dimension >= TIRAGE_SOBOL_DIMENSIONS || any_lane(to_mask(s->dimension != dimension)))) {
        Sobol moved = *s; // a copy, so that the stream can stay in registers
        SobolDraw z;
        sobol_draw_apart(&moved, &z);
        s->base = moved.base, s->dimension = moved.dimension;
        return z;
    }
    __global const uint *directions = s->directions + 32 * dimension;
    word digits = sobol_digits(directions, s->gray);
#pragma unroll
    for (int k = 0; 1 << k < LANES; k++) digits ^= directions[k] & (0u - (s->near >> k & 1u));
    uint offset, factor, coins;
    SOBOL_KEY(s, dimension, offset, factor, coins);
    s->dimension += TIRAGE_ROLES;
    return sobol_scramble(digits, offset, factor, coins);
}

// A point has no other substreams, so a jump leaves it for the generator.
INLINE void sobol_jump(Sobol *s, __global const uint *jump) {
    TIRAGE_BASE(jump)(&s->base, jump);
    s->dimension = TIRAGE_SOBOL_DIMENSIONS;
}

INLINE void sobol_keep(Sobol *s, const Sobol *old, mask moved) {
    TIRAGE_BASE(keep)(&s->base, &old->base, moved);
    s->dimension = tirage_choose_word(moved, s->dimension, old->dimension);
}

INLINE void sobol_load(Sobol *s, __global const uint *origin) {
    TIRAGE_BASE(load)(&s->base, origin);
    s->directions = origin + TIRAGE_STATE_WORDS + sizeof(TiragePoints) / sizeof(uint);
    s->dimension = TIRAGE_SOBOL_DIMENSIONS;
    s->near = s->gray = s->key_offset = s->key_factor = 0;
}

// Puts each role at the start of the points of some replications, as layout.Points does. Unless only
// the first lane counts, the first replication is a multiple of LANES, and so is a run of points.
INLINE void sobol_start(Sobol *roles, __global const uint *origin, ulong stream, ulong first) {
    const ulong golden = 0x9e3779b97f4a7c15ul;
    __global const TiragePoints *points = (__global const TiragePoints *)(origin + TIRAGE_STATE_WORDS);
    ulong run = first >> points->run_bits, round = run / points->scramblings, scrambling = run - round * points->scramblings;
    uint index = (uint)(first - ((run - round) << points->run_bits));
    ulong seed = upsample(points->seed_high, points->seed_low) ^ sobol_mix64(stream);
    ulong key = sobol_mix64(sobol_mix64(seed + golden) + scrambling * golden);
    word lane = to_word(tirage_lane_numbers());
#pragma unroll
    for (int r = 0; r < TIRAGE_ROLES; r++) {
        roles[r].dimension = r;
        roles[r].gray = index ^ index >> 1, roles[r].near = lane ^ lane >> 1;
        roles[r].key_offset = (uint)key, roles[r].key_factor = (uint)(key >> 32);
    }
}

#endif
