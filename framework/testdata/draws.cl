#include "tirage/normal.cl"

void replicate(const Params *p, const Streams *s, Outputs *out) {
    real sum = 0;
    for (int i = 0; i < p->length; i++) {
        int kind = p->pattern < 3 ? p->pattern : (i * p->pattern / 7) % p->pattern;
        real x = 0.5;
        if (kind == 0) x = uniform(s->mixed);
        if (kind == 1) x = draw_standard_normal(s->mixed);
        if (kind == 2) x = to_real(uniform_integer(s->mixed, -p->pattern, 3));
        if (kind == 3) x = choose(chance(s->mixed, p->p), 1, 0);
        if (kind == 4) x = choose(to_mask(sum > 0), uniform_if(s->mixed, to_mask(sum > 0)), 0);
        if (kind == 5) rewind_stream(s->mixed);
        sum = 0.99 * sum + x - choose(chance_if(s->trials, to_mask(x > 0.2), i == 40 ? p->p : 0.3), 1, 0);
    }
    out->sum = sum + uniform(s->mixed) + uniform(s->trials);
}
