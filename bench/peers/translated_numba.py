"""Prints the replications per second of the queue, the barrier option and the call centre in Numba.

They are written as a user of Numba would: on all cores, with its own generator
and samplers, without streams. Start-up and compilation are not counted.
"""
import time

import numba
import numpy as np


@numba.njit(parallel=True, fastmath=True)
def queue(n):
    total = 0.0
    for replication in numba.prange(n):
        wait, waited = 0.0, 0.0
        for _ in range(100):
            waited += wait
            wait = max(wait + np.random.exponential(1.0) - np.random.exponential(1 / 0.8), 0.0)
        total += waited / 100
    return total / n


@numba.njit(fastmath=True)
def barrier_payoff():
    dt, price, variance = 1 / 52, 100.0, 0.04
    for _ in range(52):
        z = np.random.standard_normal()
        w = -0.7 * z + np.sqrt(0.51) * np.random.standard_normal()
        v = max(variance, 0.0)
        price *= np.exp((0.03 - v / 2) * dt + np.sqrt(v * dt) * w)
        variance += 1.5 * (0.04 - v) * dt + 0.5 * np.sqrt(v * dt) * z
        if price >= 140:
            return 0.0
    return np.exp(-0.03) * max(price - 100, 0.0)


@numba.njit(parallel=True, fastmath=True)
def barrier(n):
    total = 0.0
    for replication in numba.prange(n):
        total += barrier_payoff()
    return total / n


@numba.njit(fastmath=True)
def calls_lost():
    free, lost, now = np.zeros(10), 0.0, np.random.exponential(0.5)
    while now < 120:
        agent = np.argmin(free)
        wait = max(free[agent] - now, 0.0)
        if wait > 0 and wait > np.random.exponential(3.0):
            lost += 1
        else:
            free[agent] = now + wait + np.random.lognormal(1.4, 0.6)
        now += np.random.exponential(0.5)
    return lost


@numba.njit(parallel=True, fastmath=True)
def call_centre(n):
    total = 0.0
    for replication in numba.prange(n):
        total += calls_lost()
    return total / n


for model, n, mean in (queue, 2**19, 3.1), (barrier, 2**20, 8.4), (call_centre, 2**17, 27.1):
    seconds = []
    for _ in range(4):
        start = time.perf_counter()
        assert abs(model(n) / mean - 1) < 0.03
        seconds.append(time.perf_counter() - start)
    print(n / min(seconds))
