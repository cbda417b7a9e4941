"""`headrace report`."""

import argparse
from pathlib import Path
from typing import Any

from headrace.addin.cli.common import add_force
from headrace.addin.cli.progress import progress_bar
from headrace.core.errors import InputError
from headrace.workbooks import files


def register(commands: Any) -> None:
    command = commands.add_parser("report", help="write a workbook's report, as one page to read or print")
    command.add_argument("file", metavar="FILE", type=Path)
    command.add_argument("-o", "--output", metavar="OUT", type=Path, required=True, help="the .html file")
    add_force(command)
    command.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    file, output = arguments.file, arguments.output
    if output.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{output} must end in .html. For a PDF, print that from a browser.")
    if not arguments.force:
        files.refuse_existing(output)
    with progress_bar("Reporting") as progress:
        from headrace.workbooks.report import report
        from headrace.workbooks.xlsx.read import read_bytes

        page = report(read_bytes(file), file.name, progress)
    files.write_atomically(output, page, overwrite=arguments.force)
    print(f"Wrote {output}")
