"""Constructions with free parameters, and the papers' example codes that they build."""

from .. import known_families

__all__ = ["family_examples"]


def family_examples() -> dict[str, str]:
    """The expression of one small code for each family that has an ``example``."""
    examples = {family.name: getattr(family, "example", "") for family in known_families()}
    return {name: f"{name}:{arguments}" for name, arguments in examples.items() if arguments}
