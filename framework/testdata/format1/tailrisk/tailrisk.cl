// A year's loss: a Poisson number of exponential claims.
#include "tirage/exponential.cl"
#include "tirage/poisson_table.cl"

void replicate(const Params *p, const Streams *s, Outputs *out) {
    integer count = draw_poisson_table(s->count, p->count_law);
    real loss = 0;
    // A lane that has all its claims draws on with the others, and adds nothing.
    for (int i = 0; any_lane(i < count); i++) loss += choose(i < count, draw_exponential_table(s->size, p->size_law), 0);
    out->loss = loss;
}
