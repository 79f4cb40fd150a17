// Draws the path of a draw.Brownian.
#ifndef TIRAGE_BROWNIAN_CL
#define TIRAGE_BROWNIAN_CL
#include "tirage/normal.cl"

// The first word of the table says which construction made it, as in distapi/draw/brownian_table.go.
enum { TIRAGE_STEPS_TABLE = 0x7ab1e100, TIRAGE_BRIDGE_TABLE, TIRAGE_PCA_TABLE };

// The number of times, or 0 for another law's table.
INLINE int brownian_length(Table t) { return t.words[0] - TIRAGE_STEPS_TABLE <= 2u ? t.words[1] : 0; }

// Sets w[i] to the motion at time i, from one uniform for each time. The replication
// fails if w has room for fewer; the rest of a longer one is left alone.
INLINE void draw_brownian(Stream *s, Table t, real *w, int room) {
    int n = brownian_length(t);
    if (TIRAGE_SELDOM(n == 0 || n > room)) {
        s->misused = true;
        for (int i = 0; i < room; i++) w[i] = NAN;
        return;
    }
    for (int i = 0; i < n; i++) w[i] = 0;
    real level = 0;
    for (int j = 0; j < n; j++) {
        real z = draw_standard_normal(s);
        if (t.words[0] == TIRAGE_STEPS_TABLE) {
            w[j] = level = real_fma(t.reals[j], z, level);
        } else if (t.words[0] == TIRAGE_BRIDGE_TABLE) {
            TABLE_SPACE const uint *at = t.words + 2 + 3 * j;   // the point, its left and its right
            TABLE_SPACE const scalar *weight = t.reals + 3 * j; // of the draw, the left and the right
            w[at[0]] = real_fma(weight[0], z, real_fma(weight[1], w[at[1]], weight[2] * w[at[2]]));
        } else {
            for (int i = 0; i < n; i++) w[i] = real_fma(t.reals[j * n + i], z, w[i]);
        }
    }
}

#endif
