"""Prints JAX's paths a second for examples/swaptions: the price alone, then with all its derivatives."""
import time
from collections.abc import Callable

import jax
import jax.numpy as jnp

jax.config.update("jax_enable_x64", True)

PERIODS, EXPIRY = 80, 40
LENGTHS, STRIKES = (4, 8, 20, 28, 40), (0.045, 0.05, 0.055)
PATHS, BATCHES = 1024, 32  # a batch that stays in the cache is quickest

Params = tuple[jax.Array, jax.Array, jax.Array]


def price(params: Params, key: jax.Array) -> jax.Array:
    accrual, forwards, vols = params
    moves = jnp.sqrt(accrual) * jax.random.normal(key, (EXPIRY, PATHS))
    curve = jnp.broadcast_to(forwards[:, None], (PERIODS, PATHS))
    account = jnp.ones(PATHS)
    for today in range(EXPIRY):  # unrolled, so that each step has only the rates that are left
        account = account * (1 + accrual * curve[0])
        curve = curve[1:]
        vol, interest = vols[:PERIODS - today - 1, None], accrual * curve
        drift = jnp.cumsum(vol * interest / (1 + interest), axis=0)
        curve = curve * jnp.exp(vol * (accrual * (drift - vol / 2) + moves[today]))
    discounts = jnp.cumprod(1 / (1 + accrual * curve), axis=0)
    annuities = accrual * jnp.cumsum(discounts, axis=0)
    payoffs = [jnp.maximum(1 - discounts[n - 1] - strike * annuities[n - 1], 0) for n in LENGTHS for strike in STRIKES]
    return jnp.mean(100 * sum(payoffs) / account)


def rate(work: Callable[[Params, jax.Array], object]) -> float:
    params = (jnp.array(0.25), 0.04 + 0.00025 * jnp.arange(PERIODS), 0.15 + 0.001 * jnp.arange(PERIODS))
    keys = jax.random.split(jax.random.key(1), BATCHES)

    def seconds() -> float:
        start = time.perf_counter()
        jax.block_until_ready([work(params, key) for key in keys])
        return time.perf_counter() - start

    seconds()  # compiles
    return PATHS * BATCHES / min(seconds() for _ in range(3))


print(rate(jax.jit(price)), rate(jax.jit(jax.value_and_grad(price))))
