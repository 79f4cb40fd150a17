// Poisson draws from a distapi.PoissonTable. This file is quick to build, since
// it leaves the law's other functions to poisson.cl.
#ifndef TIRAGE_POISSON_TABLE_CL
#define TIRAGE_POISSON_TABLE_CL
#include "tirage/guide.cl"
#include "tirage/stream.cl"

// The table covers every uniform that a stream can give.
INLINE integer draw_poisson_table(Stream *s, Table t) {
    TIRAGE_EXPECT_FOR_DRAW(s, t, TIRAGE_POISSON_TABLE, 1);
    integer k;
    if (recall_integer(s, table_key(t), &k)) return k;
    return remember_integer(s, table_key(t), tirage_guide_find(t, uniform(s)));
}

#endif
