"""Turns a result's JSON into frames. docs/formats.md describes its keys."""
import html
import json
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._arguments import Arguments
from ._host import call

if TYPE_CHECKING:
    import pandas

Json = dict[str, Any]  # the host's, whose keys differ from one kind of run to another
Row = dict[str, object]


def _frame(rows: Iterable[Row]) -> "pandas.DataFrame":
    import pandas  # which takes longer than many runs
    return pandas.DataFrame(list(rows))


def _figure(estimate: Json, prefix: str = "") -> Row:
    row = {prefix + key: estimate[key] for key in ("variance", "std_error")}
    return {prefix.rstrip("_") or "mean": estimate["mean"], **row, prefix + "ci_low": estimate["ci"][0], prefix + "ci_high": estimate["ci"][1]}


def _difference(difference: Json | None) -> Row:
    if difference is None:
        return {}
    return {**_figure(difference, "difference_"), "crn_factor": difference.get("crn_factor"), "difference_doubt": difference.get("doubtful")}


class Result:
    """The outcome of one experiment. In a notebook it shows its report."""

    def __init__(self, results: Json, samples: str | None = None) -> None:
        self.json = results
        self.samples: "pandas.DataFrame | None" = None
        if samples is not None:
            import pandas
            self.samples = pandas.read_csv(samples, float_precision="round_trip").drop(columns="experiment")

    @property
    def _experiment(self) -> Json:
        experiment: Json = self.json["experiments"][0]
        return experiment

    def _rows(self, own: Iterable[tuple[int, Row]]) -> Iterator[Row]:
        """Puts each configuration's single parameters in front. One that is named like a column gets a _ behind."""
        for index, row in own:
            config = self._experiment["configs"][index]
            head: Row = {"config": index, "name": config["name"]} if "name" in config else {"config": index}
            taken = head.keys() | row.keys()
            head |= {name + "_" * (name in taken): value for name, value in config["params"].items() if not isinstance(value, (list, dict))}
            yield head | row

    @cached_property
    def frame(self) -> "pandas.DataFrame":
        """A row for each estimate of each configuration. The mean of one that is undefined is NaN."""
        experiment = self._experiment
        selection = experiment.get("selection", {})
        selected = {index: "contender" for index in selection.get("set", ())} | {selection.get("best"): "best"}

        def row(index: int, config: Json, quantity: Json) -> Row:
            name, nan = quantity["name"], float("nan")
            figure = _figure(config["estimates"].get(name, {"mean": nan, "variance": nan, "std_error": nan, "ci": (nan, nan)}))
            extras = {
                "label": quantity.get("label"), "unit": experiment.get("captions", {}).get(name.partition("[")[0], {}).get("unit"),
                "feasibility": config.get("feasibility"), "selected": selected.get(index) if name == experiment["estimate"] else None,
            }
            return {
                "estimate": name, "n": experiment["n"], **figure, "doubt": config.get("doubtful", {}).get(name) or config.get("undefined", {}).get(name),
                **_difference(config.get("differences", {}).get(name)), **{key: value for key, value in extras.items() if value},
            }

        return _frame(self._rows((i, row(i, c, q)) for i, c in enumerate(experiment["configs"]) for q in experiment["quantities"]))

    @cached_property
    def gradient(self) -> "pandas.DataFrame":
        """A row for each derivative of gradient= and sensitivity=."""
        def rows(config: Json) -> Iterator[Row]:
            for estimate, slopes in config.get("gradient", {}).items():
                for by, slope in slopes.items():
                    yield {"estimate": estimate, "by": by, "order": 1, **_figure(slope), "method": slope["method"], "step": slope.get("step"),
                           "doubt": slope.get("doubtful"), **_difference(slope.get("difference"))}
            for estimate, slopes in config.get("sensitivities", {}).items():
                for by, both in slopes.items():
                    for order, slope in enumerate((both["first"], both["second"]), 1):
                        yield {"estimate": estimate, "by": by, "order": order, **_figure(slope), "method": "difference", "step": both["step"],
                               "doubt": slope.get("doubtful")}

        def in_order(row: Row) -> list[str]:  # x[2] comes before x[10]
            return [str(row["estimate"]), *(part.zfill(12) if part.endswith("]") else part for part in str(row["by"]).split("["))]

        return _frame(self._rows((i, row) for i, c in enumerate(self._experiment["configs"]) for row in sorted(rows(c), key=in_order)))

    def _explored(self) -> list[tuple[str, Json]]:
        found = self._experiment.get("exploration", {})
        return [(q["name"], found[q["name"]]) for q in self._experiment["quantities"] if q["name"] in found]

    @cached_property
    def exploration(self) -> "pandas.DataFrame":
        """A row for each estimate of explore(): its overall mean, and its spread."""
        return _frame(
            {"estimate": name, **_figure(found["overall"]), "spread_low": found["spread"][0], "spread_high": found["spread"][1], "doubt": found.get("doubtful")}
            for name, found in self._explored())

    @cached_property
    def indices(self) -> "pandas.DataFrame":
        """A row for the first and for the total index of each input and estimate of explore()."""
        return _frame(
            {"estimate": name, "input": by, "kind": kind, **_figure(index), "doubt": found.get("doubtful")}
            for name, found in self._explored()
            for by, both in found.get("indices", {}).items() for kind, index in both.items())

    @property
    def best(self) -> Json | None:
        """The parameters of the answer of a search or a selection, if it has one."""
        selection = self._experiment.get("selection")
        return self._experiment["configs"][selection["best"]]["params"] if selection else None

    def report(self) -> str:
        """The page that --report writes."""
        return self._render("report", "--out", "-")

    def _render(self, *command: str) -> str:
        with Arguments() as arguments:
            path = arguments.new_file(".json")
            Path(path).write_text(json.dumps(self.json))
            return call([*command, path], quiet=True)

    def __repr__(self) -> str:
        return self._render("show")

    def _repr_html_(self) -> str:
        """A frame of its own keeps the report's style from the notebook's."""
        return f'<iframe sandbox srcdoc="{html.escape(self.report())}" style="width: 100%; height: 640px; border: 0"></iframe>'
