"""Prints the seconds and standard error of QuantLib's Monte Carlo Asian engine,
first without and then with its control variate. Start-up is not counted.

With the argument `sobol`, it prints the seconds and the true error of 2^20 Sobol'
points with a Brownian bridge, for which QuantLib gives no standard error. A
further argument is another power of two."""
import sys
import time

import QuantLib as ql

today = ql.Date(1, 1, 2026)
ql.Settings.instance().evaluationDate = today
days = ql.Actual360()  # so that twelve periods of 30 days make a year
fixings = [today + 30 * j for j in range(1, 13)]
process = ql.BlackScholesProcess(
    ql.QuoteHandle(ql.SimpleQuote(100)),
    ql.YieldTermStructureHandle(ql.FlatForward(today, 0.05, days)),
    ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), 0.5, days)))

VALUE = 13.121994


def timed(points, **settings):
    option = ql.DiscreteAveragingAsianOption(
        ql.Average.Arithmetic, 0.0, 0, fixings, ql.PlainVanillaPayoff(ql.Option.Call, 100), ql.EuropeanExercise(fixings[-1]))
    option.setPricingEngine(ql.MCDiscreteArithmeticAPEngine(process, points, seed=1, **settings))
    start = time.perf_counter()
    option.NPV()
    return option, time.perf_counter() - start


if sys.argv[1:2] == ["sobol"]:
    power = int(sys.argv[2]) if len(sys.argv) > 2 else 20
    option, seconds = timed("lowdiscrepancy", brownianBridge=True, controlVariate=False, requiredSamples=2**power - 1)  # it skips point 0
    print(seconds, abs(option.NPV() - VALUE))
else:
    for control in False, True:
        option, seconds = timed("pseudorandom", brownianBridge=False, controlVariate=control, requiredSamples=2**21)
        assert abs(option.NPV() - VALUE) < 5 * option.errorEstimate()
        print(seconds, option.errorEstimate())
