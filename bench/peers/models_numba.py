"""Prints the replications per second of the inventory and the Asian option in Numba.

They are written as a user of Numba would: on all cores, with its own generator
and normal sampler, without streams. Start-up and compilation are not counted.
"""
import time

import numba
import numpy as np


@numba.njit(parallel=True, fastmath=True)
def inventory(n):
    total = 0.0
    for replication in numba.prange(n):
        stock, profit = 200, 0.0
        for _ in range(100):
            left = max(stock - int(101 * np.random.random()), 0)
            profit += 2 * (stock - left) - 0.1 * left
            stock = left
            if left < 80 and np.random.random() < 0.95:
                profit -= 10 + (200 - left)
                stock = 200
        total += profit / 100
    return total / n


@numba.njit(parallel=True, fastmath=True)
def asian(n):
    total = 0.0
    for replication in numba.prange(n):
        log_growth, prices = 0.0, 0.0
        for _ in range(12):
            log_growth += -0.075 / 12 + 0.5 * np.sqrt(1 / 12) * np.random.standard_normal()
            prices += 100 * np.exp(log_growth)
        total += np.exp(-0.05) * max(prices / 12 - 100, 0.0)
    return total / n


for model, n, exact in (inventory, 2**21, 36.585), (asian, 2**22, 13.122):
    seconds = []
    for _ in range(4):
        start = time.perf_counter()
        assert abs(model(n) - exact) < 0.1
        seconds.append(time.perf_counter() - start)
    print(n / min(seconds))
