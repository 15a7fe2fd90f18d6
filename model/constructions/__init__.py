"""Constructions of codes."""
