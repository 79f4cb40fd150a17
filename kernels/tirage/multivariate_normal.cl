// Draws from a distapi.MultivariateNormal.
#ifndef TIRAGE_MULTIVARIATE_NORMAL_CL
#define TIRAGE_MULTIVARIATE_NORMAL_CL
#include "tirage/normal.cl"

// The number of variables, or 0 for another law's table.
INLINE int multivariate_normal_length(Table t) { return t.words[0] == TIRAGE_MULTIVARIATE_NORMAL_TABLE ? t.words[1] : 0; }

// Sets x[i] to variable i, from one uniform for each variable. The replication
// fails if x has room for fewer; the rest of a longer one is left alone.
INLINE void draw_multivariate_normal(Stream *s, Table t, real *x, int room) {
    int n = multivariate_normal_length(t);
    if (TIRAGE_SELDOM(n == 0 || n > room)) {
        s->misused = true;
        for (int i = 0; i < room; i++) x[i] = NAN;
        return;
    }
    for (int i = 0; i < n; i++) x[i] = t.reals[i];
    for (int j = 0; j < n; j++) {
        real z = draw_standard_normal(s);
        for (int i = t.words[2 + j]; i < n; i++) x[i] = real_fma(t.reals[n + j * n + i], z, x[i]);
    }
}

#endif
