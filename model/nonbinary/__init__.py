"""Codes over GF(2^p): their matrices, the graphs of cycle codes, and their encoder and decoders."""
