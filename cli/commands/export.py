from typing import TYPE_CHECKING

import click

from ..code_options import code_argument
from ..output import json_option, report

if TYPE_CHECKING:
    from ...gen.subject import Subject


@click.command("export")
@code_argument
@click.option("-o", "--output", required=True, metavar="FILE", help="Its ending picks the format: .alist, .qc or .mtx.")
@json_option
def command(subject: "Subject", output: str, as_json: bool) -> None:
    """Write the parity-check matrix of a code to a file."""
    from ...model import export_code

    code = subject.code
    export_code(code, output)
    result = {"name": code.name, "n": code.n, "m": code.m, "output": output}
    report(result, f"wrote the {code.m} x {code.n} matrix of {code.name} to {output}", as_json=as_json)
