"""Writes Python's values as the command line takes them. What they mean is for the host to say."""
import numbers
import os
import tempfile
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, TypeGuard

from ._host import InputError

if TYPE_CHECKING:
    import pandas


def _is_frame(value: object) -> "TypeGuard[pandas.DataFrame]":
    return hasattr(value, "columns") and hasattr(value, "to_csv")


def _plain(value: object) -> object:
    """NumPy's arrays and numbers, and pandas' series, as Python's own."""
    return value.tolist() if hasattr(value, "tolist") else value


def _text(value: object) -> str:
    value = _plain(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, Iterable) and not isinstance(value, (bytes, Mapping, set)):
        return "[" + ", ".join(map(_text, value)) + "]"
    raise InputError(f"{value!r:.100} is no number, text, list or frame")


def _values(value: object) -> str:
    """A flat list has no brackets, so that it may be a sweep or a vector."""
    text = _text(value)
    flat = not isinstance(value, str) and text.count("[") == 1 and text != "[]"
    return text[1:-1] if flat else text


class Arguments:
    """The words of one call, with the files that hold its frames until the call ends."""

    def __init__(self) -> None:
        self.words: list[str] = []
        self._files: list[str] = []

    def __enter__(self) -> "Arguments":
        return self

    def __exit__(self, *_: object) -> None:
        for path in self._files:
            os.unlink(path)

    def new_file(self, suffix: str = ".csv") -> str:
        handle, path = tempfile.mkstemp(suffix, "tirage-")
        os.close(handle)
        self._files.append(path)
        return path

    def add(self, name: str, value: object) -> None:
        """Adds a flag: once for each item of a list or a dictionary, and not at all for None or False."""
        flag = "--" + name.replace("_", "-")
        if value is None or value is False:
            return
        if value is True:
            self.words.append(flag)
        elif _is_frame(value):
            self.words.append(f"{flag}={self._store(value, 'name')}")
        elif isinstance(value, Mapping):
            self.words += [f"{flag}={key}={self._setting(item, name == 'vary')}" for key, item in value.items()]
        elif name == "state":
            self.words.append(f"{flag}={_values(value)}")
        elif isinstance(items := _plain(value), (list, tuple)):
            for item in items:
                self.add(name, item)
        else:
            self.words.append(f"{flag}={_text(value)}")

    def _setting(self, value: object, may_be_range: bool) -> str:
        if _is_frame(value):
            unnamed = list(value.columns) == list(range(value.shape[1]))
            return _text(value.to_numpy()) if unnamed else self._store(value, None)
        if isinstance(value, os.PathLike):
            return "@" + os.fsdecode(value)
        if may_be_range and isinstance(value, tuple) and len(value) == 2:
            return "..".join(map(_text, value))
        return _values(value)

    def _store(self, frame: "pandas.DataFrame", index_name: str | None) -> str:
        """An index of text labels the rows. Single precision is widened first, or its digits would be those of another number."""
        path = self.new_file()
        labelled = frame.index.dtype.kind not in "iu" and index_name not in frame.columns
        frame = frame.astype({column: float for column, kind in frame.dtypes.items() if kind.kind == "f"})
        frame.to_csv(path, index=labelled, index_label=index_name if labelled else None)
        return "@" + path
