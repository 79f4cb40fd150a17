// Arithmetic modulo a prime just under 2^31 or 2^32, for the MRGs.
#ifndef TIRAGE_MODULAR_CL
#define TIRAGE_MODULAR_CL

// Something congruent to t and smaller, from 2^bits = 2^bits - m (mod m).
// t >> bits must fit a word.
INLINE long_word tirage_fold(long_word t, int bits, uint m) {
    ulong power = 1ul << bits;
    return (t & (power - 1)) + ((t >> bits) & 0xfffffffful) * (power % m);
}

// t mod m, for t under 2^54.
INLINE word tirage_reduce(long_word t, uint m) {
    t = tirage_fold(tirage_fold(t, 32, m), m >> 31 ? 32 : 31, m);
    return to_word(t >= (ulong)m ? t - (ulong)m : t);
}

INLINE word tirage_row_times(__global const uint *row, const word *v, uint m) {
    long_word a = to_long_word(v[0]) * (ulong)row[0];
    long_word b = to_long_word(v[1]) * (ulong)row[1];
    long_word c = to_long_word(v[2]) * (ulong)row[2];
    if (m >> 31) return tirage_reduce(tirage_fold(a, 32, m) + tirage_fold(b, 32, m) + tirage_fold(c, 32, m), m);
    return tirage_reduce(tirage_fold(a + b + c, 32, m), m);
}

// v = matrix v (mod m), for a 3x3 matrix given row by row.
INLINE void tirage_matrix_times(__global const uint *matrix, word *v, uint m) {
    word a = tirage_row_times(matrix, v, m);
    word b = tirage_row_times(matrix + 3, v, m);
    word c = tirage_row_times(matrix + 6, v, m);
    v[0] = a, v[1] = b, v[2] = c;
}

#endif
