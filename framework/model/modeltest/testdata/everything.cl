#include "tirage/exponential.cl"

void replicate(const Params *p, const Streams *s, Outputs *out) {
#if SHIFTED
    out->x = p->shift;
#endif
    for (int i = 0; i < p->weights_length; i++) out->x += p->weights[i] * draw_exponential_table(s->a, table_at(p->laws, i));
    out->y = uniform_integer(s->b, p->low, p->laws.length);
    out->y += draw_exponential_table(s->b, p->first);
}
