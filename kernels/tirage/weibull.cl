// Sampling of the Weibull distribution: the twin of distapi.Weibull.
#ifndef TIRAGE_WEIBULL_CL
#define TIRAGE_WEIBULL_CL
#include "tirage/exponential.cl"

INLINE mask tirage_weibull_is_valid(real shape, real scale) {
    return tirage_is_positive(shape) && tirage_is_positive(scale);
}

// Invalid parameters give NaN.
INLINE real weibull_quantile(real u, real shape, real scale) {
    real x = scale * real_exp(real_log(exponential_quantile(u, 1)) / shape);
    return choose(tirage_weibull_is_valid(shape, scale), x, NAN);
}

INLINE real draw_weibull(Stream *s, real shape, real scale) {
    fail_if(s, !tirage_weibull_is_valid(shape, scale));
    return weibull_quantile(uniform(s), shape, scale);
}

#endif
