"""`headrace install`, `headrace uninstall` and `headrace doctor`."""

import argparse
import importlib
from pathlib import Path
from typing import Any

from headrace.addin.cli.common import add_host
from headrace.addin.cli.progress import progress_bar
from headrace.core.errors import InputError

NEEDS_MENDING = 1


def register(commands: Any) -> None:
    for name, run, summary, force in (
        ("install", change, "put Headrace into Excel or LibreOffice", "replace"),
        ("uninstall", change, "take Headrace out of Excel or LibreOffice", "remove"),
        ("doctor", doctor, "say what is wrong with the installation and how to mend it", ""),
    ):
        command = commands.add_parser(name, help=summary)
        add_host(command)
        command.add_argument("--folder", metavar="DIR", type=Path, help="in place of Excel's start-up folder")
        if force:
            command.add_argument("--force", action="store_true", help=f"{force} even a damaged headrace.xlam")
        command.set_defaults(run=run, job=name)


def _outcome(arguments: argparse.Namespace, **options: bool) -> Any:
    if arguments.host == "libreoffice":
        if arguments.folder:
            raise InputError("--folder is for Excel: LibreOffice keeps its extensions itself.")
        return getattr(importlib.import_module("headrace.addin.libreoffice"), arguments.job)()
    from headrace.addin.excel import installation, machine

    return getattr(installation, arguments.job)(machine.this_machine(arguments.folder), **options)


def change(arguments: argparse.Namespace) -> None:
    with progress_bar(f"{arguments.job.title()}ing"):
        lines = _outcome(arguments, force=arguments.force)
    print(*lines, sep="\n")


def doctor(arguments: argparse.Namespace) -> int:
    with progress_bar("Examining"):
        findings = _outcome(arguments)
    for ok, finding, remedy in findings:
        print(f"ok       {finding}" if ok else f"PROBLEM  {finding}\n         {remedy}")
    return 0 if all(ok for ok, _, _ in findings) else NEEDS_MENDING
