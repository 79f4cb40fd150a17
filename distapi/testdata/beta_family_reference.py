"""Prints reference values for the beta, Student, triangular, Pareto, binomial and negative binomial laws.

    python3 distapi/testdata/beta_family_reference.py > distapi/testdata/beta_family.txt

An argument multiplies the number of points, for measuring errors (needs mpmath).
The lines are those of continuous_reference.py.
"""

import random
import sys

import mpmath as mp

mp.mp.dps = 60
POINTS = int(sys.argv[1]) if len(sys.argv) > 1 else 1
rng = random.Random(1)


def emit(name, params, values):
    print(name, *params, ":", *(repr(float(v)) for v in values))


def kernel(a, b, x, y):
    return mp.exp(a * mp.log(x) + b * mp.log(y) + mp.loggamma(a + b) - mp.loggamma(a) - mp.loggamma(b))


def beta_tails(a, b, x, y):
    """By Abramowitz and Stegun's 26.5.8, since mpmath's betainc gives up on large shapes."""
    if x > (a + 1) / (a + b + 2):
        return beta_tails_from_below(b, a, y, x)[::-1]
    return beta_tails_from_below(a, b, x, y)


def beta_tails_from_below(a, b, x, y):
    value, c, d, m = mp.mpf(1), mp.mpf(1), mp.mpf(0), 0
    while True:
        before = value
        for term in (-(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1)),
                     (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2))):
            d, c = 1 / (1 + term * d), 1 + term / c
            value *= c * d
        m += 1
        if abs(value / before - 1) < 1e-36:
            tail = kernel(a, b, x, y) / a / value
            return tail, 1 - tail


def beta_logit(a, b, p, q):
    """The log(x/y) with p below and q above, by Newton's method on the logarithm of the smaller tail."""
    if p > q:
        return -beta_logit(b, a, q, p)
    w = mp.log(a / b) - mp.sqrt(-mp.log(p) * min(1 / a + 1 / b, 0.01))
    while True:
        x, y = 1 / (1 + mp.exp(-w)), 1 / (1 + mp.exp(w))
        tail = beta_tails(a, b, x, y)[0]
        step = mp.log(p / tail) * tail / kernel(a, b, x, y)
        w += step
        if abs(step) < 1e-20:
            return w


# A law gives its quantile of (u, 1 - u), its (density, cdf, survival) of x, its mean and its variance.

def beta(a, b):
    return (lambda p, q: 1 / (1 + mp.exp(-beta_logit(a, b, p, q))),
            lambda x: (kernel(a, b, x, 1 - x) / x / (1 - x), *beta_tails(a, b, x, 1 - x)) if x < 1 else None,
            a / (a + b), a * b / (a + b) ** 2 / (a + b + 1))


def student_t(df):
    def at(t):
        x, y = df / (df + t * t), t * t / (df + t * t)
        tail = beta_tails(df / 2, half, x, y)[0] / 2
        return kernel(df / 2, half, x, y) / abs(t), *((tail, 1 - tail) if t < 0 else (1 - tail, tail))

    def quantile(p, q):
        return mp.sign(p - q) * mp.sqrt(df * mp.exp(-beta_logit(df / 2, half, 2 * min(p, q), abs(p - q))))

    half = mp.mpf(0.5)
    return quantile, at, *((0, df / (df - 2)) if df > 2 else (None, None))


def triangular(a, c, b):
    @mp.workdps(700)
    def quantile(p, q):
        p, q = (p, 1 - p) if p < q else (1 - q, q)
        return a + mp.sqrt(p * (b - a) * (c - a)) if p < (c - a) / (b - a) else b - mp.sqrt(q * (b - a) * (b - c))

    @mp.workdps(700)
    def at(x):
        if not a < x < b:
            return None
        end = a if x < c else b
        tail = (x - end) ** 2 / (b - a) / abs(c - end)
        return 2 * tail / abs(x - end), *((tail, 1 - tail) if x < c else (1 - tail, tail))

    return quantile, at, (a + b + c) / 3, (a * a + b * b + c * c - a * b - a * c - b * c) / 18


def pareto(k, m):
    return (lambda p, q: m * q ** (-1 / k), lambda x: (k / x * (m / x) ** k, 1 - (m / x) ** k, (m / x) ** k),
            *((k * m / (k - 1), m * m * k / (k - 1) ** 2 / (k - 2)) if k > 2 else (None, None)))


def count_law(at, last, mean, variance):
    def quantile(p, q):
        below, above = -1, last
        while above - below > 1:
            k = (below + above) // 2
            _, cdf, survival = at(mp.mpf(k))
            below, above = (below, k) if (cdf >= p if p < q else survival <= q) else (k, above)
        return above

    return quantile, at, mean, variance


def binomial(n, p):
    def at(k):
        tails = beta_tails(n - k, k + 1, 1 - p, p) if k < n else (1, 0)
        return mp.binomial(n, k) * p**k * (1 - p) ** (n - k), *tails

    return count_law(at, int(n), n * p, n * p * (1 - p))


def negative_binomial(r, p):
    def at(k):
        return mp.binomial(r + k - 1, k) * p**r * (1 - p) ** k, *beta_tails(r, k + 1, p, 1 - p)

    return count_law(at, int((2 * r + 3000) / p), r * (1 - p) / p, r * (1 - p) / p**2)


LAWS = {
    beta: [(2, 5), (0.1, 0.1), (0.1, 5000), (5000, 0.1), (5000, 5000), (0.001, 0.001), (0.001, 30), (1, 1), (0.5, 1e12),
           (1e9, 1.5), (11.9, 12.1), (99, 99.5), (100, 100.5), (100, 1e9), (3000.3, 1e12), (123456.7, 7654321.1)],
    student_t: [(0.01,), (0.5,), (1,), (2.5,), (30,), (1e4,), (1e9,), (1e25,)],
    triangular: [(0, 1, 4), (0, 0, 2), (-3, 0, 0), (0, 2, 2), (0, 1e-9, 1), (2, 5, 9)],
    pareto: [(1.5, 2), (8, 1000), (0.01, 1e-300), (1e6, 1)],
    binomial: [(20, 0.3), (120, 0.999), (121, 0.5), (5000, 0.002), (10**6, 0.45), (10**9, 0.3), (10**9, 1e-8),
               (10**9, 1 - 1e-7), (10**12, 1e-7), (7, 1e-40)],
    negative_binomial: [(1, 0.2), (2.5, 0.4), (300, 0.05), (0.001, 0.001), (1, 1e-11), (1e9, 1 - 1e-8), (1e6, 0.5)],
}


def probabilities():
    yield from (1e-300, 0.5 + 2**-53, 1 - 2**-53)
    for _ in range(POINTS):
        yield from (10 ** rng.uniform(-300, -10), 10 ** rng.uniform(-10, -1), rng.random(), 1 - 10 ** rng.uniform(-15, -1))


for law, cases in LAWS.items():
    for params in cases:
        name = law.__name__.replace("_", "-")
        quantile, at, mean, variance = law(*map(mp.mpf, params))
        if mean is not None:
            emit(name, params, [mean, variance])
        far = [mp.mpf(10) ** rng.uniform(-300, -16) for _ in range(POINTS)]
        for p, q in [(mp.mpf(u), 1 - mp.mpf(u)) for u in probabilities()] + [(1 - q, q) for q in far]:
            x = float(quantile(p, q))
            usable = 1e-306 < abs(x) < 1e308 or x == 0 and "binomial" in name
            if usable and (values := at(mp.mpf(x))):
                emit(name, params, [x, *values] if q in far else [p, x, *values])
