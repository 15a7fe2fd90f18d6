"""The CODE argument and the options that say how to read it."""

import functools
from collections.abc import Callable
from typing import Any

import click

_READING_OPTIONS = {
    "picked": click.option("--code", "picked", metavar="NAME", help="One code of a core that has several."),
    "z": click.option("--z", type=click.IntRange(min=1), help="The circulant size of a file that lacks it."),
}


def code_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the reading options; the command receives them as ``reading: CodeOptions``."""

    @functools.wraps(command)
    def with_options(**arguments: Any) -> Any:
        from ..gen.subject import CodeOptions

        given = {name: arguments.pop(name) for name in _READING_OPTIONS}
        return command(reading=CodeOptions(code=given.pop("picked"), **given), **arguments)

    for option in reversed(_READING_OPTIONS.values()):
        with_options = option(with_options)
    return with_options


def code_argument(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add CODE and the reading options; the command receives ``subject: Subject``."""

    @click.argument("code")
    @code_options
    @functools.wraps(command)
    def with_subject(code: str, reading: Any, **arguments: Any) -> Any:
        from ..gen.subject import resolve

        return command(subject=resolve(code, reading), **arguments)

    return with_subject
