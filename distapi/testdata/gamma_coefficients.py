"""Prints the constants of gamma_incomplete.go and gamma_incomplete.cl, highest power first."""
from fractions import Fraction

import mpmath as mp

mp.mp.dps = 50


def temme_row(count):
    """Coefficients 1 to count of eta / m(eta), where eta^2 / 2 = m - log(1 + m)."""
    m = [Fraction(0), Fraction(1)]  # from the equation m m' = eta (1 + m)
    for n in range(2, count + 2):
        m.append((m[n - 1] - sum(k * m[k] * m[n + 1 - k] for k in range(2, n))) / (n + 1))
    row = [Fraction(1)]
    for n in range(1, count + 1):
        row.append(-sum(m[k + 1] * row[n - k] for k in range(1, n + 1)))
    return row[:0:-1]


def reciprocal_factorial(count):
    """The polynomial p in 1 / Gamma(1 + f) = 1 + f (f - 1) p(f), on [0, 1]."""
    gap = mp.mpf(10) ** -25
    return mp.chebyfit(lambda f: (mp.rgamma(1 + f) - 1) / (f * (f - 1)), [gap, 1 - gap], count)


print("reciprocal factorial:", [float(c) for c in reciprocal_factorial(14)])
print("Temme's expansion:", [float(c) for c in temme_row(26)])
