// MRG32k3a (L'Ecuyer): in doubles where the device has them, else in integers.
#ifndef TIRAGE_MRG32K3A_CL
#define TIRAGE_MRG32K3A_CL

#define MRG32K3A_M1 4294967087u
#define MRG32K3A_M2 4294944443u

#if TIRAGE_SINGLE
#include "tirage/modular.cl"

typedef word Mrg32k3aValue;
typedef struct { word x[3], y[3]; } Mrg32k3a; // oldest first

INLINE word mrg32k3a_value(uint w, uint m) { return w; }
INLINE word mrg32k3a_word(word value, uint m) { return value; }
INLINE word mrg32k3a_choose(mask m, word yes, word no) { return m ? yes : no; }
INLINE word mrg32k3a_bits(word z) { return z; }

// a p - b q (mod m)
INLINE word mrg32k3a_recur(uint a, word p, uint b, word q, uint m) {
    return tirage_reduce(to_long_word(p) * (ulong)a + to_long_word(m - q) * (ulong)b, m);
}

INLINE word mrg32k3a_combine(word x, word y) { return x > y ? x - y : x - y + MRG32K3A_M1; }

INLINE void mrg32k3a_times(__global const uint *matrix, word *v, uint m) { tirage_matrix_times(matrix, v, m); }

#else

// A value is held less (m - 1) / 2, so that rounding a quotient to the nearest
// integer reduces it fully, with no correction of sign.
typedef real Mrg32k3aValue;
typedef struct { real x[3], y[3]; } Mrg32k3a; // oldest first

INLINE real mrg32k3a_value(uint w, uint m) { return (double)w - m / 2; }
INLINE word mrg32k3a_word(real value, uint m) { return to_word(value + (double)(m / 2)); }
INLINE real mrg32k3a_choose(mask m, real yes, real no) { return choose(m, yes, no); }
INLINE word mrg32k3a_bits(real z) { return to_word(z); }
INLINE real mrg32k3a_uniform(real z) { return z * 2.328306549295727688e-10; }

// The residue of t nearest to 0. It is exact while the error of t * (1 / m)
// stays under 1 / 2m: for |t| up to 2^52.5 (m1) or 2^52.1 (m2). A step reaches
// 2^52.1 and 2^51.9.
INLINE real mrg32k3a_reduce(real t, uint m) {
    real quotient = real_fma(t, 1.0 / m, 0x1.8p52) - 0x1.8p52;
    return real_fma(quotient, -(double)m, t);
}

// a p - b q (mod m)
INLINE real mrg32k3a_recur(uint a, real p, uint b, real q, uint m) {
    long shift = ((long)a - (long)b - 1) * (long)(m / 2) % (long)m;
    return mrg32k3a_reduce(real_fma(p, (double)a, real_fma(q, -(double)b, (double)shift)), m);
}

INLINE real mrg32k3a_combine(real x, real y) {
    const double shift = MRG32K3A_M1 / 2 - MRG32K3A_M2 / 2;
    real z = x - y;
    return z + (z > -shift ? (real)shift : (real)(shift + MRG32K3A_M1));
}

// The coefficients are split in halves to keep every product exact.
INLINE real mrg32k3a_row_times(__global const uint *row, const real *v, uint m) {
    real high = 0, low = -(double)(m / 2);
#pragma unroll
    for (int i = 0; i < 3; i++) {
        real whole = v[i] + (double)(m / 2);
        high = real_fma(whole, (double)(int)(row[i] >> 16), high);
        low = real_fma(whole, (double)(int)(row[i] & 0xffff), low);
    }
    return mrg32k3a_reduce(real_fma(mrg32k3a_reduce(high, m), 0x1p16, low), m);
}

INLINE void mrg32k3a_times(__global const uint *matrix, real *v, uint m) {
    real a = mrg32k3a_row_times(matrix, v, m);
    real b = mrg32k3a_row_times(matrix + 3, v, m);
    real c = mrg32k3a_row_times(matrix + 6, v, m);
    v[0] = a, v[1] = b, v[2] = c;
}

#endif

INLINE void mrg32k3a_step(Mrg32k3a *s) {
    Mrg32k3aValue x = mrg32k3a_recur(1403580, s->x[1], 810728, s->x[0], MRG32K3A_M1);
    Mrg32k3aValue y = mrg32k3a_recur(527612, s->y[2], 1370589, s->y[0], MRG32K3A_M2);
    s->x[0] = s->x[1], s->x[1] = s->x[2], s->x[2] = x;
    s->y[0] = s->y[1], s->y[1] = s->y[2], s->y[2] = y;
}

INLINE Mrg32k3aValue mrg32k3a_next(Mrg32k3a *s) {
    Mrg32k3aValue ready = mrg32k3a_combine(s->x[2], s->y[2]);
    mrg32k3a_step(s);
    return TIRAGE_STEP_AHEAD ? ready : mrg32k3a_combine(s->x[2], s->y[2]);
}

INLINE void mrg32k3a_jump(Mrg32k3a *s, __global const uint *jump) {
    mrg32k3a_times(jump, s->x, MRG32K3A_M1);
    mrg32k3a_times(jump + 9, s->y, MRG32K3A_M2);
}

INLINE void mrg32k3a_keep(Mrg32k3a *s, const Mrg32k3a *old, mask moved) {
#pragma unroll
    for (int i = 0; i < 3; i++) {
        s->x[i] = mrg32k3a_choose(moved, s->x[i], old->x[i]);
        s->y[i] = mrg32k3a_choose(moved, s->y[i], old->y[i]);
    }
}

INLINE void mrg32k3a_load(Mrg32k3a *s, __global const uint *words) {
#pragma unroll
    for (int i = 0; i < 3; i++) {
        s->x[i] = mrg32k3a_value(words[i], MRG32K3A_M1);
        s->y[i] = mrg32k3a_value(words[3 + i], MRG32K3A_M2);
    }
    if (TIRAGE_STEP_AHEAD) mrg32k3a_step(s);
}

INLINE void mrg32k3a_save(const Mrg32k3a *s, word *words) {
#pragma unroll
    for (int i = 0; i < 3; i++) {
        words[i] = mrg32k3a_word(s->x[i], MRG32K3A_M1);
        words[3 + i] = mrg32k3a_word(s->y[i], MRG32K3A_M2);
    }
}

#endif
