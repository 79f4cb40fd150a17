"""These run the program tirage that is on the PATH."""
import json
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy
import pandas

import tirage

MODEL = """package m

import "github.com/tirage-sim/tirage/rngapi"

type Params struct {
    Scale   float64     `default:"1"`
    Weights []float64   `default:"[1]"`
    Grid    [][]float64 `default:"[[0]]"`
}
type Streams struct{ S *rngapi.Stream }
type Outputs struct{ Sum, Corner, Noise float64 }

func Replicate(p *Params, s *Streams, out *Outputs) {
    for _, w := range p.Weights {
        out.Sum += 1 * p.Scale * w
    }
    out.Corner, out.Noise = p.Grid[len(p.Grid)-1][0], s.S.Uniform()/p.Scale
}
"""


def profit(seed):
    return tirage.run("inventory", n=300, seed=seed, device="host").frame["mean"][0]


def descendants(pid):
    children = [int(child) for task in Path(f"/proc/{pid}/task").iterdir() for child in (task / "children").read_text().split()]
    return children + [later for child in children for later in descendants(child)]


def running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


class Results(unittest.TestCase):
    def test_frames_have_every_digit_of_the_command_line(self):
        result = tirage.run("inventory", params={"order_up_to": numpy.array([200, 198])}, n=1000, seed=1, device="host", maximize="profit", samples=True)
        printed = subprocess.run("tirage run inventory -p order_up_to=200,198 -n 1000 --seed 1 --device host --json".split(), capture_output=True, check=True)
        configs = json.loads(printed.stdout)["experiments"][0]["configs"]
        self.assertEqual(result.json["experiments"][0]["configs"], configs)
        rows = result.frame[result.frame.estimate == "profit"]
        self.assertEqual(list(rows["mean"]), [c["estimates"]["profit"]["mean"] for c in configs])
        self.assertEqual(rows.difference.iloc[1], configs[1]["differences"]["profit"]["mean"])
        self.assertEqual((list(rows.order_up_to), rows.selected.iloc[1], result.best["order_up_to"]), ([200, 198], "best", 198))
        numpy.testing.assert_allclose(result.samples.groupby("config").profit.mean(), rows["mean"], rtol=1e-13)
        self.assertIn("Best profit", repr(result))
        self.assertIn("&lt;svg", result._repr_html_())

    def test_arrays_and_frames_go_in_and_an_edit_is_built(self):
        folder = tempfile.mkdtemp()
        self.addCleanup(shutil.rmtree, folder)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder)
        Path("m.go").write_text(MODEL)

        def means(**more):
            frame = tirage.run("m.go", n=2, device="host", **more).frame
            return frame.pivot(index="config", columns="estimate", values="mean").assign(name=frame.groupby("config").first().get("name"))

        got = means(params={"scale": [1, 100], "weights": numpy.array([0.1, 0.2]), "grid": pandas.DataFrame({"a": [1, 1 / 3], "b": [3, 4]})})
        self.assertEqual((list(got["sum"]), got.corner[0]), ([0.1 + 0.2, 30], 1 / 3))
        got = means(scenarios=pandas.DataFrame({"scale": [2, 0.5]}, index=["high", "low"]), params={"grid": numpy.eye(2) + 7})
        self.assertEqual((list(got["sum"]), list(got["name"]), got.corner[0]), ([2, 0.5], ["high", "low"], 7))
        with self.assertRaisesRegex(tirage.RunError, "noise is \\+Inf"):
            tirage.run("m.go", params={"scale": 0}, n=2, device="host")
        Path("m.go").write_text(MODEL.replace("1 * p", "5 * p"))
        self.assertEqual(means()["sum"][0], 5)

    def test_searches_explorations_and_gradients(self):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", tirage.TirageWarning)
            short = {"days": 5}
            best = tirage.optimize("inventory", short, maximize="profit", vary={"price": (1, 3)}, budget=20_000, device="host").best
            explored = tirage.explore("inventory", short, uncertain={"price": "uniform(1,3)", "shape": [8, 9]}, budget=20_000, device="host")
            slopes = tirage.run("asianoption", n=4096, gradient=["spot", "strike"], device="host").gradient.set_index("by")["mean"]
        self.assertGreater(best["price"], 2.9)
        indices = explored.indices.query("estimate == 'profit' and kind == 'total'").set_index("input")["mean"]
        self.assertEqual(indices["shape"], 0)
        self.assertAlmostEqual(indices["price"], 1)
        self.assertLess(explored.exploration.spread_low[0], explored.exploration.spread_high[0])
        self.assertAlmostEqual(slopes["spot"], 0.573, delta=0.04)

    def test_notices_and_doubts_become_warnings_in_every_call(self):
        for _ in range(2):
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                frame = tirage.run("asianoption", {"strike": 1e4}, n=300, confidence=0.05, device="host").frame
            said = " ".join(str(w.message) for w in caught if w.category is tirage.TirageWarning and w.filename == __file__)
            self.assertRegex(said, "most intervals will miss.*no spread")
            self.assertIn("no spread", frame.doubt[0])

    def test_bad_input_names_its_cause(self):
        for flags, cause in [({"params": {"prize": 1}}, "price"), ({"sead": 1}, "seed"), ({"n": -1}, "-n"), ({"params": {"price": float("nan")}}, "price"),
                             ({"params": {"price": object()}}, "no number")]:
            with self.assertRaisesRegex(tirage.InputError, cause):
                tirage.run("inventory", device="host", **flags)


class Processes(unittest.TestCase):
    def test_ctrl_c_stops_the_run_and_leaves_python_usable(self):
        want = profit(1)
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        with self.assertRaises(KeyboardInterrupt):
            tirage.run("inventory", n=1e12, device="host")
        self.assertEqual(descendants(os.getpid()), [])
        self.assertEqual(profit(1), want)

    def test_a_host_that_has_died_is_started_again(self):
        want = profit(1)
        host = descendants(os.getpid())[0]
        os.kill(host, signal.SIGKILL)
        self.assertEqual(profit(1), want)
        threading.Timer(0.3, os.kill, (descendants(os.getpid())[0], signal.SIGKILL)).start()
        with self.assertRaisesRegex(tirage.RunError, "ended"):
            tirage.run("inventory", n=1e12, device="host")
        self.assertEqual(profit(1), want)

    def test_threads_and_forked_children_get_their_own_results(self):
        want = [profit(seed) for seed in range(6)]
        with ThreadPoolExecutor(3) as threads:
            self.assertEqual(list(threads.map(profit, range(6))), want)
        with multiprocessing.get_context("fork").Pool(2) as children:
            self.assertEqual(children.map(profit, range(6)), want)
        self.assertEqual(profit(0), want[0])

    def test_no_process_outlives_a_python_that_is_killed(self):
        script = "import tirage; tirage.run('inventory', n=300, device='host'); print(flush=True); tirage.run('inventory', n=1e12, device='host')"
        with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as python:
            python.stdout.readline()
            started = descendants(python.pid)
            python.kill()
        self.assertGreaterEqual(len(started), 2)
        for _ in range(1200):
            if not any(map(running, started)):
                return
            time.sleep(0.05)
        self.fail("some still run")
