// Draws from a vector of the host's: the twins of draw.Choice and draw.Empirical.
#ifndef TIRAGE_CHOICE_CL
#define TIRAGE_CHOICE_CL
#include "tirage/stream.cl"

// An index below count, with a chance in proportion to its weight. The replication
// fails if a weight is negative, or their sum is not positive and finite.
INLINE integer draw_choice(Stream *s, TABLE_SPACE const scalar *weights, int count) {
    scalar total = 0;
    bool valid = true;
    for (int i = 0; i < count; i++) total += weights[i], valid &= weights[i] >= 0;
    if (TIRAGE_SELDOM(!(valid && total > 0 && total < INFINITY))) return s->misused = true, 0;
    real target = uniform(s) * total;
    integer index = 0;
    scalar sum = 0;
    for (int i = 0; i < count; i++) {
        sum += weights[i];
        index += sum == 0 ? (integer)1 : one_if(to_mask(sum < target));
    }
    return index;
}

// One of count observations, each with the same chance. With none, the replication fails.
INLINE real draw_empirical(Stream *s, TABLE_SPACE const scalar *observations, int count) {
    if (TIRAGE_SELDOM(count < 1)) return s->misused = true, NAN;
    return gather_real(observations, uniform_integer(s, 0, count - 1));
}

#endif
