"""Codes from Reed-Solomon codes, and the masks that thin them."""
