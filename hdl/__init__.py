"""Amaranth components. Each names its twin in ``model``. They reach users as Verilog, through ``gen``."""

__all__: list[str] = []
