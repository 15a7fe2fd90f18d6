"""Codes from Euclidean and projective geometries and from block designs (Kou, Lin and Fossorier, 2001)."""
