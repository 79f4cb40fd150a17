"""Prints reference values of the gamma and Poisson laws, computed by mpmath.

    python3 gamma_poisson_reference.py > gamma_poisson.txt    the table that the tests read
    python3 gamma_poisson_reference.py 40 > dense.txt         40 times as many random rows

A row holds: law, shape or mean, rate, x, density, cdf and survival at x, a
probability u (nan if x is too far out to have one), and the quantile of u.
SciPy only suggests where to look.
"""
import math
import random
import sys

import mpmath as mp
from scipy import special

mp.mp.dps = 40


def term(a, x):
    return mp.exp(a * mp.log(x) - x - mp.loggamma(a + 1))


def tails(a, x):
    """P(a, x) and Q(a, x)."""
    if a < 1000:
        return mp.gammainc(a, 0, x, regularized=True), mp.gammainc(a, x, mp.inf, regularized=True)
    # mpmath's series give up on large shapes, so integrate away from the bulk.
    width = x / (abs(x - a) + mp.sqrt(a)) * (1 if x > a else -1)
    cuts = sorted({max(width * k, -x) for k in (0, 2, 6, 16, 40, 90)})
    area = mp.quad(lambda t: mp.exp((a - 1) * mp.log1p(t / x) - t), cuts, method="gauss-legendre")
    tail = area * term(a, x) * a / x
    return (1 - tail, tail) if x > a else (tail, 1 - tail)


def show(law, *numbers):
    print(law, *(repr(float(number)) for number in numbers))


def gamma_row(shape, rate, x):
    if not x > 1e-300:
        return
    a, y = mp.mpf(shape), mp.mpf(x) * rate
    cdf, survival = tails(a, y)
    u, root, reached = math.nan, mp.nan, cdf
    if cdf > 1e-305 and survival > 1e-16:
        u, root = float(cdf), y
        while abs(step := (u - reached) / (a * term(a, root))) > 1e-11:
            root *= 1 + step
            reached = tails(a, root)[0]
        root *= 1 + step
    show("gamma", shape, rate, x, term(a, y) * a / x, cdf, survival, u, root / rate)


def poisson_row(mean, k):
    survival, cdf = tails(mp.mpf(k + 1), mp.mpf(mean))
    mass = term(mp.mpf(k), mp.mpf(mean))
    u = float(cdf - mass / 2)
    if not (1e-305 < u < 1 and cdf - 0.99 * mass < u < cdf - 0.01 * mass):
        u = math.nan
    show("poisson", mean, 1, k, mass, cdf, survival, u, k)


def log_uniform(low, high):
    return math.exp(random.uniform(math.log(low), math.log(high)))


def tail_probability():
    return log_uniform(random.choice([1e-300, 1e-16, 1e-2]), 0.5)


def main(repeats):
    random.seed(1)
    for shape in (0.01, 0.125, 0.99, 1, 9, 11.99, 12, 1000, 1e6):
        for p in (1e-300, 1e-20, 2**-33, 0.3):
            gamma_row(shape, 2, special.gammaincinv(shape, p) / 2)
            gamma_row(shape, 2, special.gammainccinv(shape, p) / 2)
    for shape in (0.01, 1, 11.99, 12, 100):  # both sides of each change of method
        for x in (1, 0.4 * shape, 0.6 * shape, shape, shape / 0.6, 2 * shape):
            gamma_row(shape, 1, x * (1 - 1e-9))
            gamma_row(shape, 1, x * (1 + 1e-9))
    for mean in (1e-9, 0.01, 2, 16, 50, 700, 1135, 1e6, 1e9):
        for k in sorted({max(round(mean + z * math.sqrt(mean + 1)), 0) for z in (-36, -6, -1, 0, 1, 6, 36)}):
            poisson_row(mean, k)
    for _ in range(100 * repeats):
        shape, rate = log_uniform(0.01, random.choice([30, 1e6])), log_uniform(1e-3, 1e3)
        inverse = random.choice([special.gammaincinv, special.gammainccinv])
        gamma_row(shape, rate, inverse(shape, tail_probability()) / rate)
        mean = log_uniform(1e-3, random.choice([1e3, 1e9]))
        z = random.choice([-1, 1]) * special.ndtri(tail_probability())
        poisson_row(mean, max(round(mean + z * math.sqrt(mean) + z * z / 8), 0))


main(int(sys.argv[1]) if len(sys.argv) > 1 else 1)
