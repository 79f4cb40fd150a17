"""Runs Tirage's models, and gives their results as pandas frames.

    result = tirage.run("queue.go", params={"service_rate": [1, 1.1]}, n=100_000, seed=1)
    result.frame

Keywords are the flags of the command of the same name, with _ for -. `tirage run --help` lists them.
"""
import json
import os
from collections.abc import Mapping

from ._arguments import Arguments
from ._host import InputError, RunError, TirageWarning, call, close
from ._result import Result

__all__ = ["InputError", "Result", "RunError", "TirageWarning", "close", "explore", "optimize", "run"]

Model = str | os.PathLike[str]
Params = Mapping[str, object] | None


def run(model: Model, params: Params = None, **flags: object) -> Result:
    """Runs a model. A list sweeps a single parameter, and sets a vector or a matrix."""
    return _simulate("run", model, params, flags)


def optimize(model: Model, params: Params = None, **flags: object) -> Result:
    """Searches for the best values, as in optimize("inventory", maximize="profit", vary={"order_up_to": (100, 300)})."""
    return _simulate("optimize", model, params, flags)


def explore(model: Model, params: Params = None, **flags: object) -> Result:
    """Says which uncertain inputs matter, as in explore("queue.go", uncertain={"arrival_rate": "uniform(0.7,0.9)"})."""
    return _simulate("explore", model, params, flags)


def _simulate(command: str, model: Model, params: Params, flags: dict[str, object]) -> Result:
    with Arguments() as arguments:
        samples = arguments.new_file() if flags.get("samples") is True else None
        arguments.add("param", params)
        for name, value in flags.items():
            arguments.add(name, samples or value if name == "samples" else value)
        text = call([command, "--json", *arguments.words, "--", os.fspath(model)])
        return Result(json.loads(text), samples)
