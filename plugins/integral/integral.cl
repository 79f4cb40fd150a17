// One point x from a density, and the integrand over that density.
#include "tirage/piecewise_linear.cl"
#include "tirage/trig.cl"

void replicate(const Params *p, const Streams *s, Outputs *out) {
    real density = 1 / p->end;
#if METHOD_IS_UNIFORM
    real x = p->end * uniform(s->point);
#elif METHOD_IS_HIT_MISS
    real x = draw_piecewise_linear_hit_miss(s->point, p->law, &density);
#elif METHOD_IS_GEOMETRIC
    real x = draw_piecewise_linear_geometric(s->point, p->law, &density);
#else
    real x = draw_piecewise_linear_inverse(s->point, p->law, &density);
#endif
    out->weighted = (25 + x * (x - 6) * (x - 8) * (x - 14) / 25) * real_exp(real_sqrt(1 + real_cos(x * x / 10))) / density;
}
