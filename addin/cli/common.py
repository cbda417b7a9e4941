"""Options and output that several commands share."""

import argparse
import json
from typing import Any

from headrace.udfs.cells import CellError


def add_host(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--for",
        dest="host",
        type=str.lower,
        choices=("excel", "libreoffice"),
        default="excel",
        help="the spreadsheet program (default: excel)",
    )


def add_force(command: argparse.ArgumentParser) -> None:
    command.add_argument("--force", action="store_true", help="replace a file that already exists")


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return value.code if isinstance(value, CellError) else value


def to_json(value: Any, indent: int | None = None) -> str:
    """Cell values as JSON. An error value is its code, such as "#N/A"."""
    return json.dumps(_plain(value), indent=indent)
