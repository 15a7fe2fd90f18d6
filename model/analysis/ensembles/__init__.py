"""Families of ever longer codes that share one structure. A threshold belongs to such a family."""
