#include "tirage/exponential.cl"

void replicate(const Params *p, const Streams *s, Outputs *out) {
    real own = draw_exponential(s->main, 1), other = draw_exponential(s->other, 1), u = uniform(s->main);
    out->wait = p->scale * choose(chance(s->other, p->mix), other, own);
    out->die = to_real(uniform_integer(s->main, 1, p->sides));
    out->spike = u + choose(chance(s->main, p->p), 1000, 0);
    out->rounded = (u + 0.1) + 0.6 - u;
    real sum = 0;
    for (int i = 0; i < 20; i++) out->walk[i] = sum += p->scale * uniform(s->main);
}
