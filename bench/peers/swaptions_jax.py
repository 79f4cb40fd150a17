"""Prints JAX's paths a second for examples/swaptions: the price alone, then with all its derivatives."""
import time
from collections.abc import Callable

import jax
import jax.numpy as jnp

jax.config.update("jax_enable_x64", True)

PERIODS, EXPIRY = 80, 40
LENGTHS, STRIKES = (4, 8, 20, 28, 40), (0.045, 0.05, 0.055)
PATHS, BATCHES = 1024, 8  # a batch that stays in the cache is quickest

Params = tuple[jax.Array, jax.Array, jax.Array]


def running_sums(rows: jax.Array) -> jax.Array:
    """On a CPU this is far quicker than cumsum."""
    return jnp.tri(len(rows)) @ rows


def price(params: Params, key: jax.Array) -> jax.Array:
    accrual, forwards, vols = params
    moves = jnp.sqrt(accrual) * jax.random.normal(key, (EXPIRY, PATHS))
    curve = jnp.broadcast_to(forwards[:, None], (PERIODS, PATHS))
    account = jnp.ones(PATHS)
    for today in range(EXPIRY):  # unrolled, so that each step has only the rates that are left
        def evolve(drift: jax.Array, own: tuple[jax.Array, jax.Array], move: jax.Array = moves[today]) -> tuple[jax.Array, jax.Array]:
            rate, vol = own
            drift += vol * accrual * rate / (1 + accrual * rate)
            return drift, rate * jnp.exp(vol * (accrual * (drift - vol / 2) + move))

        account *= 1 + accrual * curve[0]
        _, curve = jax.lax.scan(evolve, jnp.zeros(PATHS), (curve[1:], vols[:PERIODS - today - 1]))
    discounts = jnp.exp(-running_sums(jnp.log1p(accrual * curve)))
    annuities = accrual * running_sums(discounts)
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
