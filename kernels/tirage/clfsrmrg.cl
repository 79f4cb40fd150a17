// MRG31k3p and LFSR113 combined by XOR.
#ifndef TIRAGE_CLFSRMRG_CL
#define TIRAGE_CLFSRMRG_CL
#include "tirage/lfsr113.cl"
#include "tirage/mrg31k3p.cl"

typedef struct {
    Mrg31k3p mrg;
    Lfsr113 lfsr;
} Clfsrmrg;

INLINE word clfsrmrg_next(Clfsrmrg *s) { return (mrg31k3p_next(&s->mrg) << 1) ^ lfsr113_next(&s->lfsr); }

INLINE word clfsrmrg_bits(word z) { return z; }

#if !TIRAGE_SINGLE
INLINE real clfsrmrg_uniform(word z) { return real_max(to_real(z), 0.5) * 0x1p-32; }
#endif

INLINE void clfsrmrg_jump(Clfsrmrg *s, __global const uint *jump) {
    mrg31k3p_jump(&s->mrg, jump);
    lfsr113_jump(&s->lfsr, jump + 18);
}

INLINE void clfsrmrg_keep(Clfsrmrg *s, const Clfsrmrg *old, mask moved) {
    mrg31k3p_keep(&s->mrg, &old->mrg, moved);
    lfsr113_keep(&s->lfsr, &old->lfsr, moved);
}

INLINE void clfsrmrg_load(Clfsrmrg *s, __global const uint *words) {
    mrg31k3p_load(&s->mrg, words);
    lfsr113_load(&s->lfsr, words + 6);
}

INLINE void clfsrmrg_save(const Clfsrmrg *s, word *words) {
    mrg31k3p_save(&s->mrg, words);
    lfsr113_save(&s->lfsr, words + 6);
}

#endif
