from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import mmread

from ldpcgen.model import Code, InputError, LdpcgenWarning, Transmission, export_code, load_code
from ldpcgen.model.formats import matrices
from support.random_codes import random_qc_code
from support.reference_files import SHARED, needs_shared, rows

CLEAN = "4 2 5\n\n0 1 -1 3\n2 -1 4 0\n\n0 1 1 1\n"
CIRCULANTS = [(0, 0, 0), (0, 1, 1), (0, 3, 3), (1, 0, 2), (1, 2, 4), (1, 3, 0)]
quiet = pytest.mark.filterwarnings("ignore::ldpcgen.model.LdpcgenWarning")


def load(folder, content, name="h.qc"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return load_code(folder / name)


@quiet
@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.strip(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        b"# caf\xe9\n" + CLEAN.encode(),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", " % why\n"),
        CLEAN.replace(" ", "\t"),
        CLEAN.replace(" ", ","),
        CLEAN.replace(" ", ";").replace("\n", ";;\n"),
        CLEAN.replace("-", "−"),
        CLEAN.replace("3", "3.000000000000000000e+00"),
        "802.11n rate 1/2 matrix\n" + CLEAN,
    ],
)
def test_a_file_as_people_save_it(tmp_path, content):
    code = load(tmp_path, content, "any name.txt")
    assert (code.name, code.circulants, code.transmission.punctured) == ("any name", CIRCULANTS, (0, 1, 2, 3, 4))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "holds no numbers"),
        (b"\x93NUMPY\0", "no whole .npy"),
        (b"\x89PNG\0", "not a text file"),
        ("4 2\n0 1 2 3\n", "line 1: .*3 numbers"),
        ("4 2 0\n0 1 2 3\n", "line 1: .*at least 1"),
        ("4 2 99999999999\n0 1 2 3\n", "line 1: H would be"),
        ("9000 9000 1\n", "line 1: .*more than the limit"),
        ("4 2 5\n0 1 2 3\n", "line 2: the file ends after 1 of the 2"),
        ("2 1 5\n-1 -1\n", "all zeros"),
        (CLEAN.replace("2 -1", "2"), "line 4: 3 shifts"),
        (CLEAN.replace("2 -1", "2 -2"), "line 4: the shift -2 is negative"),
        (CLEAN.replace("2 -1", "2 x"), "line 4: .*found 'x'"),
        (CLEAN.replace("2 -1", "2 1.5"), "line 4: .*found '1.5'"),
        (CLEAN.replace("2 -1", "2 1+6"), "line 4: .*same shift twice"),
        (CLEAN.replace("0 1 1 1", "0 1 1"), "line 6: the puncture line has 3"),
        (CLEAN.replace("0 1 1 1", "0 1 2 1"), "line 6: after the 2 block rows"),
        (CLEAN.replace("0 1 1 1", "0 0 0 0"), "line 6: .*sends nothing"),
        (CLEAN + "1 1 1 1", "line 7: nothing may follow"),
    ],
)
def test_errors_name_file_line_and_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=rf"h\.qc.*{cause}"):
        load(tmp_path, content)


def test_too_large_a_file_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(matrices, "MAX_FILE_BYTES", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        load(tmp_path, CLEAN)


@quiet
@settings(max_examples=200)
@given(st.integers(0, len(CLEAN)), st.integers(0, 4), st.text("0123456789+-.,e x\n\0²٣", max_size=4))
def test_damage_gives_only_our_own_error(tmp_path, at, cut, insert):
    with suppress(InputError):
        assert load(tmp_path, CLEAN[:at] + insert + CLEAN[at + cut :]).k > 0


def test_what_is_inferred_is_said(tmp_path):
    with pytest.warns(LdpcgenWarning, match="taken mod Z = 5"):
        assert load(tmp_path, CLEAN.replace("3", "13")).circulants == CIRCULANTS
    with pytest.warns(LdpcgenWarning, match="transposed"):
        assert load(tmp_path, "1 2 5\n1\n2\n").circulants == [(0, 0, 4), (0, 1, 3)]
    with pytest.warns(LdpcgenWarning, match="5 of the 15 columns are in no check"):
        load(tmp_path, "3 1 5\n1 2 -1\n")
    with pytest.raises(InputError, match="k = 0"):
        load(tmp_path, "1 1 5\n1\n")


@needs_shared
def test_shifts_and_puncturing_mean_what_they_do_elsewhere():
    assert load_code(SHARED / "matrices/N648_R12.qc").circulants == load_code("wifi-648-1/2").circulants
    assert load_code(SHARED / "matrices/AR4JA_4096_8192.qc").sent_positions.tolist() == list(range(8192))


@pytest.mark.parametrize("row", rows("papers/qc/expected.tsv"), ids=lambda row: row["file"])
def test_published_dimensions_of_rank_deficient_codes(row):
    code = load_code(SHARED / "papers/qc" / row["file"])
    assert (code.n, code.k) == (int(row["n"]), int(row["k"]))


@pytest.mark.filterwarnings("error", "ignore:.*are in no check")
@pytest.mark.parametrize("seed", range(20))
def test_writing_and_reading_again(tmp_path, seed):
    code = random_qc_code(seed)
    export_code(code, tmp_path / "h.mtx")
    assert np.array_equal(mmread(tmp_path / "h.mtx", spmatrix=False).toarray(), code.h.toarray())
    export_code(code, tmp_path / "h.alist")
    for name in ("h.mtx", "h.alist"):
        assert (load_code(tmp_path / name).h != code.h).nnz == 0
    code = replace(code, transmission=Transmission(punctured=range(code.circulant)))
    export_code(code, tmp_path / "h.qc")
    assert load_code(tmp_path / "h.qc").to_dict() == code.to_dict() | {"name": "h"}


def test_heavy_circulants_are_written_as_sums(tmp_path):
    code = Code.from_circulants([(0, 0, 0), (0, 0, 3), (0, 1, 1)], rows=1, columns=2, z=7, name="heavy")
    with pytest.warns(LdpcgenWarning, match="other tools"):
        export_code(code, tmp_path / "h.qc")
    assert load_code(tmp_path / "h.qc").circulants == code.circulants


def test_alist_layout(tmp_path):
    export_code(Code(name="tiny", h=[[1, 1, 0], [1, 1, 1]]), tmp_path / "h.alist")
    assert (tmp_path / "h.alist").read_text() == "3 2\n2 3\n2 2 1\n2 3\n1 2\n1 2\n2 0\n1 2 0\n1 2 3\n"


@needs_shared
def test_our_alist_equals_a_published_one(tmp_path):
    # The published matrix has every shift of the standard negated.
    negated = [(r, c, -shift) for r, c, shift in load_code("wimax-576-1/2").circulants]
    export_code(Code.from_circulants(negated, rows=12, columns=24, z=24, name="wimax"), tmp_path / "h.alist")
    paths = tmp_path / "h.alist", SHARED / "matrices/WIMAX_288_576.alist"
    ours, theirs = ([line.split() for line in path.read_text().strip().splitlines()] for path in paths)
    assert ours[:4] == theirs[:4]
    assert list(map(sorted, ours)) == list(map(sorted, theirs))


@pytest.mark.parametrize(
    ("suffix", "change", "lost"),
    [
        (".alist", {"transmission": Transmission(punctured=range(27))}, "puncturing"),
        (".qc", {"transmission": Transmission(punctured=range(30))}, "puncturing"),
        (".qc", {"transmission": Transmission(shortened=(0,), padding=1)}, "shortening or padding"),
        (".mtx", {"message_columns": (0, 1)}, "message positions"),
        (".qc", {"encoder_checks": [(0, 1)]}, "subcode"),
    ],
)
def test_what_a_format_cannot_hold_draws_a_warning(tmp_path, suffix, change, lost):
    with pytest.warns(LdpcgenWarning, match=f"cannot hold its {lost}$"):
        export_code(replace(load_code("wifi-648-1/2"), **change), tmp_path / f"h{suffix}")
