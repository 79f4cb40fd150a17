// Draws from a distapi.Alias. A draw takes one uniform but is not monotone in
// it, so common and antithetic random numbers do better with draw_discrete.
#ifndef TIRAGE_ALIAS_CL
#define TIRAGE_ALIAS_CL
#include "tirage/stream.cl"

INLINE integer draw_alias(Stream *s, Table t) {
    TIRAGE_EXPECT_FOR_DRAW(s, t, TIRAGE_ALIAS_TABLE, 1);
    integer k;
    if (recall_integer(s, table_key(t), &k)) return k;
    int count = t.words[1];
    real x = uniform(s) * (scalar)count;
    integer column = integer_min(to_integer(x), count - 1);
    mask keep = to_mask(x - to_real(column) < gather_real(t.reals, column));
    integer other = as_integer(gather_word(t.words + 2, column));
    return remember_integer(s, table_key(t), keep ? column : other);
}

#endif
