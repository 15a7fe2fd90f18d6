"""One file a board. Each holds ``BOARDS``, a list of its variants, and is found without being named anywhere."""
