import numpy as np
import pytest

from ldpcgen.model import code_names, load_code
from support.reference_files import SHARED, needs_shared, rows


def listed(table):
    return [pytest.param(row, id=row["name"]) for row in rows(table) if row["name"].startswith(("wifi", "wimax"))]


def bits_of(text, length):
    return np.array([int(bit) for digit in text for bit in f"{int(digit, 16):04b}"][:length])


@pytest.mark.parametrize("row", listed("standards/properties.tsv"))
def test_properties(row):
    code = load_code(row["name"])
    ours = code.n, code.m, code.rank, code.k, code.circulant, code.ones, code.n - code.transmitted
    assert ours == tuple(int(row[key]) for key in ("n", "m", "rank", "k", "Z", "ones", "punctured"))


@pytest.mark.parametrize("row", listed("standards/vectors.tsv"))
def test_vectors(row):
    code = load_code(row["name"])
    assert np.array_equal(code.encode(bits_of(row["message"], code.k)), bits_of(row["codeword"], code.n))


@needs_shared
@pytest.mark.parametrize("standard", ["wifi", "wimax"])
def test_every_shift_of_the_tables(standard):
    for table in (SHARED / f"standards/{standard}.txt").read_text().strip().split("\n\n"):
        header, *lines = table.splitlines()
        shifts = np.loadtxt(lines, dtype=int)
        assert load_code(header.split()[1]).circulants == [(r, c, shifts[r, c]) for r, c in np.argwhere(shifts >= 0)]


def test_every_name_gives_its_length_and_rate():
    assert len(set(code_names())) == len(code_names())
    names = [name for name in code_names() if name.startswith(("wifi", "wimax"))]
    assert len(names) == 12 + 6 * 19
    for name in names:
        code, (_, n, rate) = load_code(name), name.split("-")
        assert (code.name, code.n) == (name, int(n))
        assert code.message_positions.tolist() == list(range(code.n * int(rate[0]) // int(rate[2])))


def test_wimax_scales_its_shifts_except_at_rate_two_thirds_a():
    assert (0, 1, 94 * 28 // 96) in load_code("wimax-672-1/2").circulants
    assert (1, 4, 36 % 28) in load_code("wimax-672-2/3a").circulants
