import pytest

from ldpcgen.gen import generate
from ldpcgen.model import Code

SHIFTS = [[0, 1, 3, 2, 0, None], [2, 4, None, 1, 3, 0], [1, None, 0, 4, 2, 3]]


@pytest.fixture(scope="session")
def tiny_core(tmp_path_factory):
    """A (30, 15) code with Z = 5, in a folder with a space in its name. Tests must not change it."""
    circulants = [(r, c, s) for r, row in enumerate(SHIFTS) for c, s in enumerate(row) if s is not None]
    code = Code.from_circulants(circulants, rows=3, columns=6, z=5, name="tiny")
    return generate(code, tmp_path_factory.mktemp("cores") / "tiny core")
