"""Starts Python as Excel does, through xlwings' DLL, and prints what it reports of itself as JSON.

It is a program of its own, so that `doctor` can give up on it, and so that the Python it starts ends with it.
"""

import ctypes
import importlib
import json
import os
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from headrace.addin.excel import BRIDGE

#: Libraries that are imported late, and the work that needs each.
LATE = {
    "numba": "Calibrate",
    "scipy.special": "flood and risk statistics",
    "formualizer": "the tab's commands",
    "msgspec": "quick work on long records",
    "pandas": "Import record",
    "python_calamine": "Import record",
    "matplotlib.ft2font": "drawing reports",
}


def report() -> str:
    """What the Python that answers Excel can do, and the folders that it sees."""
    from headrace.udfs import registry

    broken = {}
    for module, work in LATE.items():
        try:
            importlib.import_module(module)
        except Exception as error:
            broken[work] = f"{module}: {str(error).strip().splitlines()[0]}"
    calculates = type(registry.call("HR_VERSION", [])) is str
    return json.dumps({"calculates": calculates, "broken": broken, "folders": folders()})


def folders() -> dict[str, str]:
    return {"home": str(Path.home()), "temporary": tempfile.gettempdir()}


class _Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_uint64), ("pointer", ctypes.c_void_p), ("record", ctypes.c_void_p))


def connect(library: Any, command: str) -> Any:
    """The server that `command` starts. An OSError has the DLL's own words."""
    import pythoncom

    result = _Variant()
    if library.XLPyDLLActivateAuto(ctypes.byref(result), command.encode("mbcs", "replace"), 1):
        raise OSError(ctypes.wstring_at(result.pointer))
    return pythoncom.ObjectFromAddress(result.pointer, pythoncom.IID_IDispatch)


def ask(server: Any, module: str, entry: str, message: Sequence[Any]) -> Any:
    import pythoncom

    method = server.GetIDsOfNames("CallUDF")
    return server.Invoke(method, 0, pythoncom.DISPATCH_METHOD, True, module, entry, message)


def main(library: str, command: str) -> None:
    try:
        server = connect(ctypes.CDLL(library), command)
    except OSError as error:
        sys.exit(" ".join(str(error).partition("Command:")[0].split()))
    print(ask(server, BRIDGE, "health", []))
    sys.stdout.flush()
    os._exit(0)  # Before Python unloads COM, which the DLL still holds.


if __name__ == "__main__":
    main(*sys.argv[1:])
