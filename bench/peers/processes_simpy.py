"""The three models of processes in SimPy. For each it prints replications a second of CPU time, and the mean of its first tally."""
import math
import time
from collections.abc import Callable, Generator
from random import expovariate, random, seed, uniform

import simpy

Story = Generator[simpy.Event, object, None]


class Mean:
    """A tally of values or of a level, which ignores the warm-up."""

    def __init__(self, env: simpy.Environment, warmup: float) -> None:
        self.env, self.since, self.level, self.total, self.weight = env, warmup, 0, 0.0, 0.0

    def observe(self, x: float) -> None:
        if self.env.now >= self.since:
            self.total += x
            self.weight += 1

    def change(self, by: int) -> None:
        if (passed := self.env.now - self.since) > 0:
            self.total += self.level * passed
            self.weight += passed
            self.since += passed
        self.level += by


def tellers() -> Mean:
    env = simpy.Environment()
    desks = simpy.Resource(env, 3)
    wait, left, busy, queue = (Mean(env, 20) for _ in range(4))

    def customer() -> Story:
        came = env.now
        with desks.request() as request:
            queue.change(1)
            yield request | env.timeout(expovariate(0.5))
            queue.change(-1)
            left.observe(not request.triggered)
            if request.triggered:
                wait.observe(env.now - came)
                busy.change(1)
                yield env.timeout(expovariate(1))
                busy.change(-1)

    def arrivals() -> Story:
        while True:
            yield env.timeout(expovariate(2.7))
            env.process(customer())

    env.process(arrivals())
    env.run(500)
    return wait


def buffer() -> Mean:
    env = simpy.Environment()
    store, stay = simpy.Store(env), Mean(env, 0)

    def arrivals() -> Story:
        for _ in range(2000):
            yield env.timeout(expovariate(0.9))
            yield store.put(env.now)

    def machine() -> Story:
        while True:
            came = yield store.get()
            yield env.timeout(expovariate(1))
            stay.observe(env.now - came)

    env.process(arrivals())
    env.process(machine())
    env.run()
    return stay


def emergency() -> Mean:
    env = simpy.Environment()
    nurses, beds, doctors = simpy.Resource(env, 2), simpy.PriorityResource(env, 12), simpy.PriorityResource(env, 2)
    *waits, left, busy_doctors, queue, busy_beds = (Mean(env, 1440) for _ in range(7))

    def consult(urgency: int, minutes: float, came: float | None) -> Story:
        queue.change(1)
        with doctors.request(urgency) as request:
            yield request
            queue.change(-1)
            busy_doctors.change(1)
            if came is not None:
                waits[urgency].observe(env.now - came)
            yield env.timeout(minutes)
        busy_doctors.change(-1)

    def patient() -> Story:
        came, u = env.now, random()
        urgency = 0 if u < 0.1 else 1 if u < 0.5 else 2
        with nurses.request() as request:
            yield request
            yield env.timeout(expovariate(1 / 5))
        with beds.request(urgency) as request:
            yield request | env.timeout(expovariate(urgency / 240) if urgency else math.inf)
            left.observe(not request.triggered)
            if request.triggered:
                busy_beds.change(1)
                yield from consult(urgency, expovariate(1 / (35, 22, 14)[urgency]), came)
                if (test := uniform(-90, 90)) > 0:
                    yield env.timeout(test)
                    yield from consult(urgency, expovariate(1 / 8), None)
                busy_beds.change(-1)

    def shifts() -> Story:
        for shift, (on_duty, hourly) in enumerate([(2, 4), (5, 11), (5, 9)] * 8, 1):
            doctors._capacity = on_duty  # SimPy has no public way
            for _ in range(on_duty):
                doctors._trigger_put(None)
            while (gap := expovariate(hourly / 60)) < 480 * shift - env.now:
                yield env.timeout(gap)
                env.process(patient())
            yield env.timeout(480 * shift - env.now)

    env.process(shifts())
    env.run(8 * 1440)
    return waits[0]


def measure(model: Callable[[], Mean]) -> None:
    times, tallies = [], []
    for _ in range(3):
        start = time.process_time()
        tallies += [model() for _ in range(30)]
        times.append(time.process_time() - start)
    print(30 / min(times), sum(t.total for t in tallies) / sum(t.weight for t in tallies))


seed(1)
for each in tellers, buffer, emergency:
    measure(each)
