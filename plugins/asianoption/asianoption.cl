// One path of a geometric Brownian motion, as logarithms of the price over the spot.
#include "tirage/normal.cl"

#define AT_ONCE 32 // normals drawn together

void replicate(const Params *p, const Streams *s, Outputs *out) {
    real log_growth = 0, sum = 0, sum_of_logs = 0;
    for (int left = p->fixings; left > 0; left -= AT_ONCE) {
        real z[AT_ONCE];
        int count = min(left, AT_ONCE);
        draw_standard_normals(s->path, z, count);
        for (int i = 0; i < count; i++) {
            log_growth += real_fma(z[i], p->step_sd, p->step_mean);
            sum += real_exp(log_growth);
            sum_of_logs += log_growth;
        }
    }
    real arithmetic = p->spot * (sum * p->share), geometric = p->spot * real_exp(sum_of_logs * p->share);
    out->payoff = p->discount * real_max(arithmetic - p->strike, 0);
    out->control = p->discount * real_max(geometric - p->strike, 0) - p->geometric_value;
}
