"""Constructions with free parameters, and the papers' example codes that they build."""
