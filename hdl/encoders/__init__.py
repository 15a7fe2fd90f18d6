"""Encoder modules, one file a kind."""
