"""The layered min-sum decoder. Its twin is ``model.decoders.plain_fixed``; docs/architecture.md draws it."""
