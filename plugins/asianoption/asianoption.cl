// One path of a geometric Brownian motion, as logarithms of the price over the spot.
#include "tirage/normal.cl"

void replicate(const Params *p, const Streams *s, Outputs *out) {
    real log_growth = 0, sum = 0, sum_of_logs = 0;
    for (int fixing = 0; fixing < p->fixings; fixing++) {
        log_growth += real_fma(draw_standard_normal(s->path), p->step_sd, p->step_mean);
        sum += real_exp(log_growth);
        sum_of_logs += log_growth;
    }
    real arithmetic = p->spot * (sum * p->share), geometric = p->spot * real_exp(sum_of_logs * p->share);
    out->payoff = p->discount * real_max(arithmetic - p->strike, 0);
    out->control = p->discount * real_max(geometric - p->strike, 0) - p->geometric_value;
}
