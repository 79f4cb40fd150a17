// LFSR113 (L'Ecuyer): four Tausworthe generators combined by XOR.
#ifndef TIRAGE_LFSR113_CL
#define TIRAGE_LFSR113_CL

typedef struct { word z[4]; } Lfsr113;

INLINE word lfsr113_step(word z, uint k, uint q, uint s) {
    return ((z & (~0u << (32 - k))) << s) ^ (((z << q) ^ z) >> (k - s));
}

INLINE word lfsr113_next(Lfsr113 *s) {
    s->z[0] = lfsr113_step(s->z[0], 31, 6, 18);
    s->z[1] = lfsr113_step(s->z[1], 29, 2, 2);
    s->z[2] = lfsr113_step(s->z[2], 28, 13, 7);
    s->z[3] = lfsr113_step(s->z[3], 25, 3, 13);
    return s->z[0] ^ s->z[1] ^ s->z[2] ^ s->z[3];
}

// 0 counts as 2^32, so it belongs with the largest words.
INLINE word lfsr113_bits(word z) { return z - 1u; }

#if !TIRAGE_SINGLE
// The reciprocal in two parts, which rounds as the division by 2^32 + 1 does for every z.
INLINE real lfsr113_uniform(word z) {
    real whole = to_real(z - 1u) + 1.0;
    return real_fma(whole, 0x1.fffffffep-33, whole * 0x1p-96);
}
#endif

// images[b] is where the jump takes bit b.
INLINE word lfsr113_times(__global const uint *images, word z) {
    word sum = 0;
#pragma unroll 8
    for (int bit = 0; bit < 32; bit++) sum = (z & (1u << bit)) != 0u ? sum ^ images[bit] : sum;
    return sum;
}

INLINE void lfsr113_jump(Lfsr113 *s, __global const uint *jump) {
#pragma unroll
    for (int i = 0; i < 4; i++) s->z[i] = lfsr113_times(jump + 32 * i, s->z[i]);
}

INLINE void lfsr113_keep(Lfsr113 *s, const Lfsr113 *old, mask moved) {
#pragma unroll
    for (int i = 0; i < 4; i++) s->z[i] = tirage_choose_word(moved, s->z[i], old->z[i]);
}

INLINE void lfsr113_load(Lfsr113 *s, __global const uint *words) {
#pragma unroll
    for (int i = 0; i < 4; i++) s->z[i] = words[i];
}

INLINE void lfsr113_save(const Lfsr113 *s, word *words) {
#pragma unroll
    for (int i = 0; i < 4; i++) words[i] = s->z[i];
}

#endif
