"""`headrace upgrade`."""

import argparse
import os
from pathlib import Path
from typing import Any

from headrace.addin.cli.common import add_force
from headrace.addin.cli.progress import progress_bar
from headrace.core.errors import InputError
from headrace.workbooks import files


def register(commands: Any) -> None:
    command = commands.add_parser("upgrade", help="copy a workbook into its template's current format")
    command.add_argument("file", metavar="FILE", type=Path)
    command.add_argument("-o", "--output", metavar="OUT", type=Path, required=True, help="the new file")
    add_force(command)
    command.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from headrace.workbooks.upgrade import upgrade
    from headrace.workbooks.xlsx.read import read_bytes

    file, output = arguments.file, arguments.output
    data, suffix = read_bytes(file), ".xlsm" if file.suffix.lower() == ".xlsm" else ".xlsx"
    if os.path.exists(output) and output.samefile(file):
        raise InputError(f"upgrade never changes {file}: name a new file with -o.")
    if output.suffix.lower() != suffix:
        raise InputError(f"{output} must end in {suffix}.")
    if not arguments.force:
        files.refuse_existing(output)
    files.refuse_open(output)
    with progress_bar("Upgrading"):
        made = upgrade(data, str(file))
    files.write_atomically(output, made.data, overwrite=arguments.force)
    print(f"Wrote {output}. {made.summary}", *(f"Note: {note}" for note in made.notes), sep="\n")
