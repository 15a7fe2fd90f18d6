"""One module a paper, which holds a ``PAPER``. They are found automatically."""
