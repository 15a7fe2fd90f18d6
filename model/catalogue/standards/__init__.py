"""The codes of published standards, one module a standard."""
