// A stream of random numbers, and the draws that need no distribution.
#ifndef TIRAGE_STREAM_CL
#define TIRAGE_STREAM_CL
#include "tirage/generator.cl"

#ifndef TIRAGE_SHARED_DRAWS
#define TIRAGE_SHARED_DRAWS 0
#endif

typedef struct TirageMemo TirageMemo;

typedef struct {
    GeneratorState state, stream_start, substream_start;
    __global const uint *jumps;
    mask failed;
    bool misused; // failed in all lanes
    bool twin; // gives 1 - u
#if TIRAGE_SHARED_DRAWS
    // See memo.cl.
    TirageMemo *memo;
    ulong drawn, stepped;
    uint trials;
    word trials_taken, outcomes;
#endif
} Stream;

// Marks the replications in these lanes as failed, which the host reports.
INLINE void fail_if(Stream *s, mask invalid) { s->failed = s->failed | invalid; }

// The outputs of a failed replication: a NaN that the host tells from others.
#if TIRAGE_SINGLE
#define TIRAGE_FAILED as_float(0x7fc0fa11)
#else
#define TIRAGE_FAILED as_double(0x7ff81f4220000000)
#endif

INLINE mask tirage_failed(const Stream *s) { return s->misused ? ALL_LANES : s->failed; }

// Three ways to use the next output of a state, all in step with rngapi.

INLINE word tirage_next_bits(GeneratorState *state, bool twin) {
    word bits = GENERATOR(bits)(GENERATOR(next)(state));
    return twin ? (TIRAGE_SINGLE ? ~bits : 0u - bits) : bits;
}

// Midpoints of 2^23 cells are all floats, so nothing rounds to 0 or 1.
INLINE real tirage_float_uniform(word bits) { return (to_real(as_integer(bits >> 9)) + 0.5f) * 0x1p-23f; }

INLINE real tirage_next_uniform(GeneratorState *state, bool twin) {
#if TIRAGE_SINGLE
    return tirage_float_uniform(tirage_next_bits(state, twin));
#else
    real u = GENERATOR(uniform)(GENERATOR(next)(state));
    return twin ? 1.0 - u : u;
#endif
}

// floor((span + 1) u)
INLINE word tirage_next_up_to(GeneratorState *state, bool twin, uint span) {
#if TIRAGE_SINGLE || TIRAGE_UNIFORM_IS_BITS
    // Up to this span a double holds the product exactly, as the integers do.
    if (!TIRAGE_SELDOM(TIRAGE_SINGLE ? span == UINT_MAX : span >= 1u << 22))
        return tirage_mul_high(tirage_next_bits(state, twin), span + 1u);
#endif
#if TIRAGE_SINGLE
    return tirage_next_bits(state, twin);
#else
    real scaled = tirage_next_uniform(state, twin) * (span + 1.0);
    if (TIRAGE_AVX2 && !TIRAGE_SELDOM(span >= INT_MAX)) return as_word(to_integer(scaled));
    return to_word(scaled);
#endif
}

// u < p
INLINE mask tirage_next_below(GeneratorState *state, bool twin, scalar p) {
#if TIRAGE_UNIFORM_IS_BITS && !TIRAGE_SINGLE
    double scaled = p > 0 ? (p < 1 ? p * 0x1p32 : UINT_MAX) : 0; // bits are even, so under UINT_MAX
    long limit = (long)scaled;
    limit += limit < scaled && limit < UINT_MAX;
    return tirage_next_bits(state, twin) < (uint)limit;
#else
    return to_mask(tirage_next_uniform(state, twin) < p);
#endif
}

#include "tirage/memo.cl"

// A number in (0, 1).
INLINE real uniform(Stream *s) {
    real u;
    if (tirage_recall_uniform(s, &u)) return u;
    return tirage_remember_uniform(s, tirage_next_uniform(tirage_advance(s), s->twin));
}

// An integer from low to high inclusive, from one uniform.
INLINE integer uniform_integer(Stream *s, int low, int high) {
    s->misused |= low > high;
    uint span = (uint)high - (uint)low;
    ulong key = TIRAGE_KEY_SPAN | span;
    integer offset;
    if (!recall_integer(s, key, &offset))
        offset = remember_integer(s, key, as_integer(tirage_next_up_to(tirage_advance(s), s->twin, span)));
    return as_integer(as_word(offset) + (uint)low);
}

// A uniform in the active lanes. The others keep their place in the stream and
// get some number in (0, 1).
INLINE real uniform_if(Stream *s, mask active) {
    GeneratorState old = *tirage_leave_memo(s);
    real u = tirage_next_uniform(&s->state, s->twin);
    GENERATOR(keep)(&s->state, &old, active);
    return u;
}

// Whether a uniform is below p in the active lanes; false, with no draw, in the others.
INLINE mask chance_if(Stream *s, mask active, scalar p) {
    mask hit;
    if (tirage_recall_trial(s, active, p, &hit)) return hit;
    GeneratorState old = *tirage_leave_memo(s);
    hit = tirage_next_below(&s->state, s->twin, p);
    GENERATOR(keep)(&s->state, &old, active);
    return mask_and(active, hit);
}

// Whether a uniform is below p.
INLINE mask chance(Stream *s, scalar p) { return chance_if(s, ALL_LANES, p); }

// Back to where the replication began.
INLINE void rewind_stream(Stream *s) { *tirage_leave_memo(s) = s->substream_start = s->stream_start; }

INLINE void rewind_substream(Stream *s) { *tirage_leave_memo(s) = s->substream_start; }

// Only the layout `streams` leaves a replication the following substreams.
INLINE void next_substream(Stream *s) {
    GENERATOR(jump)(&s->substream_start, TIRAGE_JUMP(s->jumps, 0));
    rewind_substream(s);
}

INLINE void tirage_open_stream(Stream *s, const GeneratorState *start, __global const uint *jumps, bool twin,
                               TirageMemo *memo) {
    s->state = s->stream_start = s->substream_start = *start;
    s->jumps = jumps;
    s->failed = 0, s->misused = false;
    s->twin = twin;
    tirage_attach_memo(s, memo);
}

#if LANES > 1
// Whatever takes a mask also takes a comparison of reals, or a condition on plain numbers.
#define any_lane(m) any_lane(tirage_mask(m))
#define chance_if(s, active, p) chance_if(s, tirage_mask(active), p)
#define choose(m, yes, no) choose(tirage_mask(m), yes, no)
#define choose_integer(m, yes, no) choose_integer(tirage_mask(m), yes, no)
#define fail_if(s, invalid) fail_if(s, tirage_mask(invalid))
#define mask_and(a, b) mask_and(tirage_mask(a), tirage_mask(b))
#define one_if(m) one_if(tirage_mask(m))
#define uniform_if(s, active) uniform_if(s, tirage_mask(active))
#endif

#endif
