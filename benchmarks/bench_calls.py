"""A cell function through xlwings' Python code, beside a bare xlwings function.

Off Windows, pywin32 is replaced by stand-ins. Excel's and COM's own time is in neither figure.
"""

import subprocess
import sys
import timeit
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from unittest import mock

from headrace.addin.excel.build import IMPORT_XLWINGS, SAFE_FLAGS
from timing import Result, best_seconds, show

TESTS = Path(__file__).resolve().parents[1] / "tests"
BRIDGE = "headrace.addin.excel.bridge"
MESSAGE = ("HR_TURBINE_EFFICIENCY", "", "Kaplan", 4.0, 6.0, 15.0)
CALLS = 2000

# `support` itself imports pytest, so its one module is imported on its own.
START = f"import sys; sys.path.append({str(TESTS / 'support')!r}); import com; server = com.server()\n"
BARE = """
import types, xlwings
bare = sys.modules["bare"] = types.ModuleType("bare")
bare.__file__ = "bare"
bare.add = xlwings.func(lambda kind, flow, design_flow, head: flow + design_flow + head)
"""


def _cold(script: str) -> float:
    """Python starts as the add-in starts it."""
    command = [sys.executable, *SAFE_FLAGS, "-c", f"import sys;{IMPORT_XLWINGS}\n{START}{script}"]
    return best_seconds(lambda: subprocess.run(command, check=True), 3)


def _each(job: Callable[[], object]) -> float:
    return min(timeit.repeat(job, number=CALLS, repeat=7)) / CALLS


def run() -> Iterator[Result]:
    ours = _cold(f"assert 0.8 < server.CallUDF({BRIDGE!r}, 'cell', [{MESSAGE!r}]) < 1")
    peer = _cold(f"{BARE}assert server.CallUDF('bare', 'add', {MESSAGE[2:]!r}) == 25")
    yield Result(
        "First function result from a cold start",
        show(ours),
        f"bare xlwings: {show(peer)}",
        "1.5 s",
        ours < 1.5,
    )

    from headrace.addin.excel import calls
    from headrace.udfs import registry

    exec(START + BARE, scope := {})
    server, functions = scope["server"], registry.functions()
    # The model's own arithmetic is no overhead, so an addition stands in for it, as in the bare function.
    hollow = replace(functions[MESSAGE[0]], body=lambda kind, flow, design_flow, head, *_: flow + head)
    with mock.patch.dict(registry._declared, {hollow.name: hollow}):
        assert calls.answer(MESSAGE) == [[19]]
        own = _each(lambda: calls.answer(MESSAGE))
        whole = _each(lambda: server.CallUDF(BRIDGE, "cell", [MESSAGE]))
    bare = _each(lambda: server.CallUDF("bare", "add", MESSAGE[2:]))
    yield Result(
        "Overhead on a scalar call of four arguments",
        f"{show(own)}; {show(whole)} with xlwings' own",
        f"bare xlwings: {show(bare)}",
        "50 µs",
        own < 50e-6,
    )
