"""What a design is being elaborated for. It is the ``platform`` that every ``elaborate`` receives."""

from dataclasses import dataclass, field
from typing import Any

from amaranth import ClockSignal, Instance, Value
from amaranth.lib import wiring

TARGETS = ("generic", "ecp5")


@dataclass
class Target:
    """``family`` is one of TARGETS. ``top`` is the top module's name, which prefixes all the others."""

    top: str
    family: str = "generic"
    definitions: dict[str, wiring.Component] = field(default_factory=dict)

    def instance(self, name: str, component: wiring.Component, **ports: Any) -> Instance:
        """One more use of a component that is written out once, under ``name``.

        Amaranth writes a module for every use, and a decoder has hundreds of equal lanes. The component must have
        registers, none of them with a reset.
        """
        module = f"{self.top}_{name}"
        self.definitions.setdefault(module, component)
        component._MustUse__used = True  # Amaranth warns of one that it never elaborates itself.
        directions = {wiring.In: "i", wiring.Out: "o"}
        members = component.signature.members
        assert set(ports) == set(members)
        connections = [(directions[members[port].flow], port, Value.cast(value)) for port, value in ports.items()]
        return Instance(module, ("i", "clk", ClockSignal()), *connections)
