"""The command line. All that it does is also a Python call in the other folders."""

__all__: list[str] = []
