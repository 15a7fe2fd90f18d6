"""Codes whose graph is grown edge by edge, or drawn at random."""
