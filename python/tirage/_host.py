"""Keeps one `tirage serve` running, and speaks its protocol; docs/python.md describes that."""
import atexit
import json
import os
import shutil
import subprocess
import sys
import threading
import warnings
from pathlib import Path
from typing import IO, cast


class InputError(ValueError):
    """Something in the call, the model or a data file is wrong, and a change of it mends that."""


class RunError(RuntimeError):
    """The run has failed."""


class TirageWarning(UserWarning):
    """A notice, or a doubt about an interval."""


def _program() -> str:
    carried = Path(__file__).with_name("program") / "tirage"
    found = str(carried) if carried.exists() else shutil.which("tirage")
    if found is None:
        raise RunError("there is no program tirage on the PATH; install it, or a wheel that carries it")
    return found


class _Host:
    """It ends when its input does, so it cannot outlive Python. Its own session keeps the terminal's Ctrl-C from it."""

    def __init__(self) -> None:
        self.process = subprocess.Popen([_program(), "serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)
        self.requests, self.replies = cast(IO[bytes], self.process.stdin), cast(IO[bytes], self.process.stdout)
        self.begun = False  # it has taken the last request; if it ends before, it had died already

    def ask(self, args: list[str], notices: list[str]) -> dict[str, str]:
        self.begun = False
        self.requests.write(json.dumps({"args": args, "folder": os.getcwd()}).encode() + b"\n")
        self.requests.flush()
        shown = 0
        try:
            for line in self.replies:
                message: dict[str, str] = json.loads(line)
                self.begun = True
                if "status" in message:
                    return message
                if "notice" in message:
                    notices.append(message["notice"])
                elif "progress" in message:
                    shown = max(shown, len(message["progress"]))
                    print("\r" + message["progress"].ljust(shown), end="", file=sys.stderr, flush=True)
                elif "print" in message:
                    print(message["print"], end="", file=sys.stderr)
        finally:
            if shown:
                print("\r" + " " * shown, end="\r", file=sys.stderr, flush=True)
        raise BrokenPipeError

    def close(self) -> None:
        """Lets a run save its checkpoint, unless that too is interrupted."""
        try:
            self.process.communicate(timeout=60)
        except (OSError, subprocess.TimeoutExpired):
            pass
        finally:
            self.process.kill()
            self.process.wait()


_lock = threading.RLock()  # the host takes one request at a time
_host: _Host | None = None
_inherited: list[_Host] = []


def close() -> None:
    """Ends the host and its plugins. A later call starts another."""
    global _host
    with _lock:
        host, _host = _host, None
        if host is not None:
            host.close()


def call(args: list[str], quiet: bool = False) -> str:
    """Returns what the command prints. Its notices become warnings, unless it is quiet."""
    global _host
    notices: list[str] = []
    with _lock:
        while True:
            fresh, _host = _host is None, _host or _Host()
            try:
                reply = _host.ask(args, notices)
                break
            except (BrokenPipeError, json.JSONDecodeError):
                begun = _host.begun
                close()
                if fresh or begun:
                    raise RunError("Tirage's host has ended; the next call starts another") from None
            except BaseException:  # such as Ctrl-C, which leaves a reply unread
                close()
                raise
    for notice in () if quiet else notices:
        warnings.warn(notice, TirageWarning, stacklevel=4)
    if reply["status"] != "ok":
        raise (InputError if reply["status"] == "bad input" else RunError)(reply["error"])
    return reply["output"]


def _forget() -> None:
    """Leaves the parent's host to the parent. Its pipes are replaced, not closed, since another thread may have held their locks."""
    global _host, _lock
    if _host is not None:
        nothing = os.open(os.devnull, os.O_RDWR)
        for pipe in (_host.requests, _host.replies):
            if not pipe.closed:
                os.dup2(nothing, pipe.fileno(), inheritable=False)
        os.close(nothing)
        _host.process.returncode = 0
        _inherited.append(_host)
    _host, _lock = None, threading.RLock()


def _at_exit() -> None:
    if _lock.acquire(blocking=False):  # otherwise a daemon thread has a run, which ends with the pipe
        close()
        _lock.release()


os.register_at_fork(after_in_child=_forget)
atexit.register(_at_exit)
