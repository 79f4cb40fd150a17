// Philox4x32-10 (Salmon, Moraes, Dror and Shaw), each block dealt last word first.
#ifndef TIRAGE_PHILOX4X32_CL
#define TIRAGE_PHILOX4X32_CL

typedef struct {
    word counter[4];
    word dealt; // words of this counter's block already used
    uint key[2];
    word block[4];
    bool stale; // some lane's counter has moved since block was computed
} Philox4x32;

INLINE void philox4x32_encrypt(Philox4x32 *s) {
    word a = s->counter[0], b = s->counter[1], c = s->counter[2], d = s->counter[3];
#pragma unroll
    for (uint i = 0; i < 10; i++) {
        word low_a = a * 0xD2511F53u, low_c = c * 0xCD9E8D57u, high_a = tirage_mul_high(a, 0xD2511F53u);
        a = tirage_mul_high(c, 0xCD9E8D57u) ^ b ^ (s->key[0] + i * 0x9E3779B9u);
        c = high_a ^ d ^ (s->key[1] + i * 0xBB67AE85u);
        b = low_c, d = low_a;
    }
    s->block[0] = a, s->block[1] = b, s->block[2] = c, s->block[3] = d;
}

INLINE word philox4x32_next(Philox4x32 *s) {
    if (s->stale) philox4x32_encrypt(s);
    mask odd = (s->dealt & 1u) != 0u, carry = s->dealt == 3u;
    word z = s->dealt < 2u ? (odd ? s->block[2] : s->block[3]) : (odd ? s->block[0] : s->block[1]);
    s->dealt = (s->dealt + 1u) & 3u;
    s->stale = any_lane(carry);
    if (s->stale) {
#pragma unroll
        for (int i = 0; i < 4; i++) {
            s->counter[i] = carry ? s->counter[i] + 1u : s->counter[i];
            carry = carry && s->counter[i] == 0u;
        }
    }
    return z;
}

INLINE word philox4x32_bits(word z) { return z; }

#if !TIRAGE_SINGLE
INLINE real philox4x32_uniform(word z) { return real_fma(to_real(z), 0x1p-32, 0x1p-33); }
#endif

INLINE void philox4x32_jump(Philox4x32 *s, __global const uint *jump) {
    long_word sum = 0;
#pragma unroll
    for (int i = 0; i < 4; i++) {
        sum = (sum >> 32) + to_long_word(s->counter[i]) + (ulong)jump[i];
        s->counter[i] = to_word(sum);
    }
    s->stale = true;
}

// The block stays: unless it is stale, it belongs to the old counters as well.
INLINE void philox4x32_keep(Philox4x32 *s, const Philox4x32 *old, mask moved) {
#pragma unroll
    for (int i = 0; i < 4; i++) s->counter[i] = tirage_choose_word(moved, s->counter[i], old->counter[i]);
    s->dealt = tirage_choose_word(moved, s->dealt, old->dealt);
}

INLINE void philox4x32_load(Philox4x32 *s, __global const uint *words) {
#pragma unroll
    for (int i = 0; i < 4; i++) s->counter[i] = words[i], s->block[i] = 0;
    s->key[0] = words[4], s->key[1] = words[5];
    s->dealt = words[6];
    s->stale = true;
}

INLINE void philox4x32_save(const Philox4x32 *s, word *words) {
#pragma unroll
    for (int i = 0; i < 4; i++) words[i] = s->counter[i];
    words[4] = s->key[0], words[5] = s->key[1], words[6] = s->dealt;
}

#endif
