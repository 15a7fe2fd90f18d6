"""Files: matrices in ``matrices/``, and frames of bits or LLRs."""
