"""Prints the seconds and standard error of QuantLib's Monte Carlo Asian engine,
first without and then with its control variate. Start-up is not counted."""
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

for control in False, True:
    option = ql.DiscreteAveragingAsianOption(
        ql.Average.Arithmetic, 0.0, 0, fixings, ql.PlainVanillaPayoff(ql.Option.Call, 100), ql.EuropeanExercise(fixings[-1]))
    option.setPricingEngine(ql.MCDiscreteArithmeticAPEngine(
        process, "pseudorandom", brownianBridge=False, controlVariate=control, requiredSamples=2**21, seed=1))
    start = time.perf_counter()
    value = option.NPV()
    seconds = time.perf_counter() - start
    assert abs(value - 13.12197) < 5 * option.errorEstimate()
    print(seconds, option.errorEstimate())
