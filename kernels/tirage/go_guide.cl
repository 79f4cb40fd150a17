// The twin of a guide's find, for kernels that were translated from Go.
#ifndef TIRAGE_GO_GUIDE_CL
#define TIRAGE_GO_GUIDE_CL
#include "tirage/guide.cl"
#include "tirage/stream.cl"

// In single precision a number just under 1 may have been rounded up to it.
INLINE integer go_guide_find(Table t, real u) { return tirage_guide_find(t, TIRAGE_SINGLE ? real_min(u, 0x1.fffffep-1f) : u); }

INLINE integer go_draw_guided(Stream *s, Table t) {
    integer k;
    if (recall_integer(s, table_key(t), &k)) return k;
    return remember_integer(s, table_key(t), tirage_guide_find(t, uniform(s)));
}

#endif
