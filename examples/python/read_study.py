"""Runs a study, and reads its results into pandas: read_study.py STUDY.toml"""
import io
import subprocess
import sys

import pandas

csv = subprocess.run(["tirage", "study", sys.argv[1], "--csv"], stdout=subprocess.PIPE, check=True).stdout
# Without round_trip, pandas may change a number's last digit.
results = pandas.read_csv(io.BytesIO(csv), float_precision="round_trip")

profit = results[results.estimate == "profit"]
print(profit.pivot(index="reorder_point", columns="order_up_to", values="mean").round(3))

best = profit[profit.selected == "best"].iloc[0]
print(f"best: s={best.reorder_point}, S={best.order_up_to}, profit {float(best['mean'])!r}")
