// MRG31k3p (L'Ecuyer and Touzin), by shifts on 32-bit lanes.
#ifndef TIRAGE_MRG31K3P_CL
#define TIRAGE_MRG31K3P_CL
#include "tirage/modular.cl"

#define MRG31K3P_M1 2147483647u
#define MRG31K3P_M2 2147462579u

typedef struct { word x[3], y[3]; } Mrg31k3p; // newest first

// t mod m for t under 2m: t - m wraps round to something larger when t < m.
INLINE word mrg31k3p_trim(word t, uint m) { return t - m < t ? t - m : t; }

// Multiplying by 2^bits modulo 2^31 - 1 rotates the low 31 bits.
INLINE word mrg31k3p_rotate(word x, uint bits) { return ((x << bits) & MRG31K3P_M1) | (x >> (31 - bits)); }

INLINE void mrg31k3p_step(Mrg31k3p *s) {
    const uint m1 = MRG31K3P_M1, m2 = MRG31K3P_M2;
    word x = mrg31k3p_trim(mrg31k3p_rotate(s->x[2], 7) + s->x[2], m1);
    x = mrg31k3p_trim(x + mrg31k3p_rotate(s->x[1], 22), m1);

    // y = 2^15 (y[-1] + y[-3]) + y[-3], where 2^31 = 21069 (mod m2).
    word sum = s->y[0] + s->y[2];
    word low = mrg31k3p_trim(((sum << 15) & 0x7fffffffu) + s->y[2], m2);
    word y = mrg31k3p_trim(low + (sum >> 16) * 21069u, m2);

    s->x[2] = s->x[1], s->x[1] = s->x[0], s->x[0] = x;
    s->y[2] = s->y[1], s->y[1] = s->y[0], s->y[0] = y;
}

// x - y if that is positive, else x - y + m1.
INLINE word mrg31k3p_output(const Mrg31k3p *s) {
    word negated = s->y[0] - s->x[0], wrapped = negated + MRG31K3P_M1;
    return MRG31K3P_M1 - (wrapped < negated ? wrapped : negated);
}

INLINE word mrg31k3p_next(Mrg31k3p *s) {
    word ready = mrg31k3p_output(s);
    mrg31k3p_step(s);
    return TIRAGE_STEP_AHEAD ? ready : mrg31k3p_output(s);
}

INLINE word mrg31k3p_bits(word z) { return z + z; }

#if !TIRAGE_SINGLE
INLINE real mrg31k3p_uniform(word z) { return to_real(as_integer(z)) * 0x1p-31; }
#endif

INLINE void mrg31k3p_jump(Mrg31k3p *s, __global const uint *jump) {
    tirage_matrix_times(jump, s->x, MRG31K3P_M1);
    tirage_matrix_times(jump + 9, s->y, MRG31K3P_M2);
}

INLINE void mrg31k3p_keep(Mrg31k3p *s, const Mrg31k3p *old, mask moved) {
#pragma unroll
    for (int i = 0; i < 3; i++) {
        s->x[i] = tirage_choose_word(moved, s->x[i], old->x[i]);
        s->y[i] = tirage_choose_word(moved, s->y[i], old->y[i]);
    }
}

INLINE void mrg31k3p_load(Mrg31k3p *s, __global const uint *words) {
#pragma unroll
    for (int i = 0; i < 3; i++) s->x[i] = words[i], s->y[i] = words[3 + i];
    if (TIRAGE_STEP_AHEAD) mrg31k3p_step(s);
}

INLINE void mrg31k3p_save(const Mrg31k3p *s, word *words) {
#pragma unroll
    for (int i = 0; i < 3; i++) words[i] = s->x[i], words[3 + i] = s->y[i];
}

#endif
