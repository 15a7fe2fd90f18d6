from typing import TYPE_CHECKING, Any

import click

from ..code_options import code_argument
from ..output import json_option, report

if TYPE_CHECKING:
    from ...gen.subject import Subject

_RUNS_SHOWN = 6


@click.command("info")
@code_argument
@json_option
def command(subject: "Subject", as_json: bool) -> None:
    """Show the sizes, rank and structure of a code."""
    from ...model import describe_code

    facts = describe_code(subject.code)
    report(facts, _text(facts), as_json=as_json)


def _text(facts: dict[str, Any]) -> str:
    from ...model.transmission import runs

    spans = [
        f"{start}..{stop - 1}" if stop > start + 1 else str(start) for start, stop in runs(facts["message_positions"])
    ]
    if len(spans) > _RUNS_SHOWN:
        spans[_RUNS_SHOWN:] = ["... (--json lists all)"]
    shown = facts | {
        "rate": f"{facts['rate']:.4g}",
        "field": f"GF({facts['field']})",
        "message_positions": ", ".join(spans),
    }
    for key in ("column_degrees", "row_degrees"):
        shown[key] = ", ".join(f"{count} of degree {degree}" for degree, count in facts[key].items())
    return "\n".join(f"{key.replace('_', ' '):19}{value}" for key, value in shown.items())
