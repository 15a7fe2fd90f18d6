import textwrap

import click

from ..output import json_option, report


@click.command("list")
@json_option
def command(as_json: bool) -> None:
    """List the codes that have a name, and the families."""
    from ...model.catalogue import code_names, families, series

    parts = []
    for entry in series():
        width = max(map(len, entry.builders))
        names = "  ".join(name.ljust(width) for name in entry.builders)
        rows = textwrap.wrap(names, 110, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
        parts.append("\n".join([f"{entry.title}: {len(entry.builders)} codes", *rows]))
    parts += [f"{family.title}\n  {family.usage}" for family in families()]
    result = {"codes": code_names(), "families": {family.name: family.usage for family in families()}}
    report(result, "\n\n".join(parts), as_json=as_json)
