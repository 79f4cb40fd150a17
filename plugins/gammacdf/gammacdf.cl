// Lanes that have accepted stop drawing, and wait for the others.
#include "tirage/math.cl"

void replicate(const Params *p, const Streams *s, Outputs *out) {
    real accepted = 0, tries = 0;
    for (mask trying = ALL_LANES; any_lane(trying);) {
        real power = -real_log(1 - uniform_if(s->proposal, trying)); // Y^shape
        real log_y = real_log(power) / p->shape, u = uniform_if(s->verdict, trying);
        accepted = choose(trying, log_y, accepted);
        tries = choose(trying, tries + 1, tries);
        trying = trying && to_mask(u > real_exp(power - real_exp(log_y) - 1));
    }
    out->below = choose(to_mask(accepted <= p->log_x), 1, 0);
    out->tries = tries;
}
