"""Prints reference values for the elementary functions and the continuous laws.

    python3 distapi/testdata/continuous_reference.py > distapi/testdata/continuous.txt

An argument multiplies the number of points, for measuring errors (needs mpmath).
A line is a name and its parameters, a colon, and one of:
    x value                              for a function
    mean variance                        for a law
    u quantile density cdf survival      for a law; the last three at the rounded quantile
    x density cdf survival               for a law, further into its upper tail than any u reaches
"""

import math
import random
import sys

import mpmath as mp

mp.mp.dps = 60
INF = math.inf
POINTS = int(sys.argv[1]) if len(sys.argv) > 1 else 1
rng, far_rng = random.Random(1), random.Random(2)


def emit(name, params, values):
    print(name, *params, ":", *(repr(float(v)) for v in values))


def normal_quantile(p):
    if p > 0.5:
        return -normal_quantile(1 - p)
    if p > 1e-5:
        return mp.sqrt(2) * mp.erfinv(2 * p - 1)
    log_p = mp.log(p)
    return mp.findroot(lambda z: mp.log(mp.ncdf(z)) - log_p, -mp.sqrt(-2 * log_p))


def truncated_normal(mu, sigma, lower, upper):
    def z(x):
        return (x - mu) / sigma

    def between(a, b):
        return mp.ncdf(-a) - mp.ncdf(-b) if a > 0 else mp.ncdf(b) - mp.ncdf(a)

    def quantile(u):
        if u < 1e-30 and lower > -INF and u * total / mp.npdf(a) < 1e-25:
            return lower + sigma * u * total / mp.npdf(a)
        if a > 0:
            return mu - sigma * normal_quantile(mp.ncdf(-a) - u * total)
        return mu + sigma * normal_quantile(mp.ncdf(a) + u * total)

    def upper_quantile(q):
        if b < 0:
            return mu + sigma * normal_quantile(mp.ncdf(b) - q * total)
        return mu - sigma * normal_quantile(mp.ncdf(-b) + q * total)

    def cdf(x):
        width = (x - lower) / sigma
        return (width * mp.npdf(a) if width < 1e-25 else between(a, z(x))) / total

    def survival(x):
        width = (upper - x) / sigma
        return (width * mp.npdf(b) if width < 1e-25 else between(z(x), b)) / total

    def moment(t):
        return t * mp.npdf(t) if mp.isfinite(t) else 0

    a, b = z(lower), z(upper)
    total = between(a, b)
    shift = (mp.npdf(a) - mp.npdf(b)) / total
    return (quantile, upper_quantile, lambda x: mp.npdf(z(x)) / sigma / total, cdf, survival,
            mu + sigma * shift, sigma**2 * (1 + (moment(a) - moment(b)) / total - shift**2))


def normal(mu, sigma):
    return truncated_normal(mu, sigma, -mp.inf, mp.inf)


def lognormal(mu, sigma):
    quantile, upper_quantile, density, cdf, survival, _, _ = normal(mu, sigma)
    mean = mp.exp(mu + sigma**2 / 2)
    return (lambda u: mp.exp(quantile(u)), lambda q: mp.exp(upper_quantile(q)),
            lambda x: density(mp.log(x)) / x, lambda x: cdf(mp.log(x)),
            lambda x: survival(mp.log(x)), mean, mean**2 * mp.expm1(sigma**2))


def weibull(shape, scale):
    def hazard(x):
        return (x / scale) ** shape

    mean = scale * mp.gamma(1 + 1 / shape)
    return (lambda u: scale * (-mp.log1p(-u)) ** (1 / shape), lambda q: scale * (-mp.log(q)) ** (1 / shape),
            lambda x: shape * hazard(x) / x * mp.exp(-hazard(x)),
            lambda x: -mp.expm1(-hazard(x)), lambda x: mp.exp(-hazard(x)),
            mean, scale**2 * mp.gamma(1 + 2 / shape) - mean**2)


def exponential(rate):
    return weibull(mp.mpf(1), 1 / rate)


def uniform(lower, upper):
    width = upper - lower
    return (lambda u: lower + u * width, lambda q: upper - q * width,
            lambda x: 1 / width, lambda x: (x - lower) / width,
            lambda x: (upper - x) / width, (lower + upper) / 2, width**2 / 12)


LAWS = {
    normal: [(0, 1), (100, 10)],
    lognormal: [(1, 0.5), (-3, 10), (0, 0.001)],
    exponential: [(0.5,), (3e5,)],
    uniform: [(0, 3), (-7, 0)],
    weibull: [(0.1, 2), (1.5, 3), (49, 1), (51, 1), (1e4, 7)],
    truncated_normal: [
        (50, 10, 0, INF), (5, 10, 0, INF), (0, 1, 0, INF), (32, 10, 0, INF), (36, 10, 0, INF), (-3, 1, 0, INF),
        (0, 1, 10, INF), (-29, 1, 0, INF), (0, 1, 40, INF), (0, 1, -INF, -40), (-40, 1, 0, INF), (40, 1, -INF, 0),
        (20, 1, -INF, 0), (40, 1, 0, INF), (-999, 1, 0, INF), (0, 1, -10, INF), (0, 1, -1, 2), (0, 1, 40, 40.01),
        (1, 2, 0, 1e-9), (-5, 1, 0, 0.1), (0.01, 1, 0, 0.03), (3, 1, -0.5, 0), (0, 1e6, 0, 1)],
}


def probabilities():
    yield from (1e-300, 2**-32, 1 - 2**-53)
    for _ in range(POINTS):
        yield from (10 ** rng.uniform(-300, -10), 10 ** rng.uniform(-10, -3), 10 ** rng.uniform(-3, -1),
                    rng.uniform(0, 0.5), rng.uniform(0.5, 1),
                    1 - 10 ** rng.uniform(-5, -1), 1 - 10 ** rng.uniform(-15, -5))


def small():
    return rng.choice((-1, 1)) * 10 ** rng.uniform(-20, 0)


FUNCTIONS = [
    ("exp", mp.exp, lambda: (rng.uniform(-1, 1), rng.uniform(-708, 709.7))),
    ("expm1", mp.expm1, lambda: (small(), rng.uniform(-1, 1), rng.uniform(-50, 50))),
    ("log", mp.log, lambda: (1 + small(), rng.uniform(0.5, 2), 10 ** rng.uniform(-323, 308))),
    ("log1p", mp.log1p, lambda: (small(), rng.uniform(-1, 2), 10 ** rng.uniform(0, 30))),
    ("standard-normal-quantile", normal_quantile, lambda: (rng.random(), 10 ** rng.uniform(-4, -1), 10 ** rng.uniform(-323, -3))),
]

for name, function, draw in FUNCTIONS:
    for _ in range(12 * POINTS):
        for x in draw():
            emit(name, [], [x, function(mp.mpf(x))])

for law, cases in LAWS.items():
    for params in cases:
        name = law.__name__.replace("_", "-")
        quantile, upper_quantile, *functions, mean, variance = law(*map(mp.mpf, params))
        emit(name, params, [mean, variance])
        for u in probabilities():
            x = float(quantile(mp.mpf(u)))
            if abs(x) > 1e-306:
                emit(name, params, [u, x, *(f(mp.mpf(x)) for f in functions)])
        for q in [1e-300, *(10 ** far_rng.uniform(-300, -16) for _ in range(POINTS))]:
            x = float(upper_quantile(mp.mpf(q)))
            values = [f(mp.mpf(x)) for f in functions]
            if q / 2 < values[-1] < 2 * q:  # or else x has rounded to a bound
                emit(name, params, [x, *values])
