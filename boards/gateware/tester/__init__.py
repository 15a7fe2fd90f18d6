"""The error-rate tester on the chip. ``model.tester`` is its twin, and docs/tester.md describes it."""
