"""Decoders: their settings, the plain versions that define them, and the fast kernels."""
