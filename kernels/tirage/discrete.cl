// Draws from a distapi.Discrete, by inversion of one uniform.
#ifndef TIRAGE_DISCRETE_CL
#define TIRAGE_DISCRETE_CL
#include "tirage/guide.cl"
#include "tirage/stream.cl"

INLINE real draw_discrete(Stream *s, Table t) {
    TIRAGE_EXPECT_FOR_DRAW(s, t, TIRAGE_DISCRETE_TABLE, NAN);
    real x;
    if (recall_real(s, table_key(t), &x)) return x;
    integer index = tirage_guide_find(t, uniform(s));
    return remember_real(s, table_key(t), gather_real(tirage_guide_own_reals(t), index));
}

#endif
