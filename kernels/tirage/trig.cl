// The twins of distapi.Sin and distapi.Cos.
#ifndef TIRAGE_TRIG_CL
#define TIRAGE_TRIG_CL
#include "tirage/math.cl"

INLINE real tirage_shifted_sine(real x, scalar turn) {
    mask valid = to_mask(fabs(x) <= (TIRAGE_SINGLE ? 0x1p14 : 0x1p30));
    real n = floor(real_fma(choose(valid, x, 0), 0.31830988618379067, turn + 0.5)), k = turn - n;
#if TIRAGE_SINGLE
    real r = real_fma(k, 6.27832958e-7, real_fma(k, 0x1.fbp-11, real_fma(k, 3.140625, x)));
#else
    real r = real_fma(k, -0x1.f1976b7ed8fbcp-109, real_fma(k, 0x1.1a62633145c07p-53, real_fma(k, 0x1.921fb54442d18p+1, x)));
#endif
    real rr = r * r, sum = 1 / 51090942171709440000.0;
    sum = real_fma(sum, rr, -1 / 121645100408832000.0);
    sum = real_fma(sum, rr, 1 / 355687428096000.0);
    sum = real_fma(sum, rr, -1 / 1307674368000.0);
    sum = real_fma(sum, rr, 1 / 6227020800.0);
    sum = real_fma(sum, rr, -1 / 39916800.0);
    sum = real_fma(sum, rr, 1 / 362880.0);
    sum = real_fma(sum, rr, -1 / 5040.0);
    sum = real_fma(sum, rr, 1 / 120.0);
    sum = real_fma(sum, rr, -1 / 6.0);
    real y = tirage_clamp(real_fma(r * rr, sum, r), -1, 1);
    return choose(valid, choose((to_integer(n) & 1) != 0, -y, y), NAN);
}

INLINE real real_sin(real x) { return tirage_shifted_sine(x, 0); }
INLINE real real_cos(real x) { return tirage_shifted_sine(x, 0.5); }

#endif
