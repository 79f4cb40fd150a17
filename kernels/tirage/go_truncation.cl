// The twins of a truncation's area and invert, for kernels that were translated from Go.
#ifndef TIRAGE_GO_TRUNCATION_CL
#define TIRAGE_GO_TRUNCATION_CL
#include "tirage/truncation.cl"

INLINE real go_truncation_area(real from, real to, real mu, real sigma, real lower, real upper) {
    TirageTruncation t = {mu, sigma, lower, upper};
    return tirage_area(&t, from, to);
}

INLINE real go_truncation_invert(real u, real total, real mu, real sigma, real lower, real upper) {
    TirageTruncation t = {mu, sigma, lower, upper};
    return tirage_invert_truncation(&t, u, total);
}

#endif
