import numpy as np
import pytest

from ldpcgen.model import load_code


def test_list(cli):
    names = cli("list", "--json").json["codes"]
    assert "wimax-1440-3/4b" in names
    assert set(names) <= set(cli("list").out.split())


def test_info(cli):
    facts = cli("info", "wifi-648-5/6", "--json").json
    expected = {"n": 648, "k": 540, "m": 108, "rank": 108, "ones": 2376, "transmitted": 648, "field": 2}
    assert facts.items() >= (expected | {"circulant": 27, "row_degrees": {"22": 108}}).items()
    assert facts["message_positions"] == list(range(540))
    assert "0..539" in cli("info", "wifi-648-5/6").out


def test_an_export_loads_as_the_same_code(cli, tmp_path):
    assert cli("export", "wimax-672-2/3a", "-o", tmp_path / "h.qc").status == 0
    assert load_code(tmp_path / "h.qc").circulants == load_code("wimax-672-2/3a").circulants


def test_encode_writes_the_transmitted_bits(cli, tmp_path):
    (tmp_path / "h.qc").write_text("2 1 3\n1 0\n0 1\n")
    (tmp_path / "in.txt").write_text("100\n011\n")
    result = cli("encode", tmp_path / "h.qc", tmp_path / "in.txt", "-o", tmp_path / "out.npy", "--json")
    assert result.json["frames"] == 2
    assert np.load(tmp_path / "out.npy").tolist() == [[0, 0, 1], [1, 1, 0]]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["export", "wifi-648-1/3"], "did you mean"),
        (["export", "wifi-648-1/2"], ".alist"),
        (["encode", "wifi-648-1/2", "absent.txt"], "cannot read absent.txt"),
        (["encode", "wifi-648-1/2", "out.txt"], "line 1: 4 bits, but a frame has 324"),
    ],
)
def test_bad_input_leaves_the_output_whole(cli, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "out.txt").write_text("0110\n")
    result = cli(*arguments, "-o", "out.txt")
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert cause in result.err
    assert (tmp_path / "out.txt").read_text() == "0110\n"


def test_info_with_cycles_and_a_picture(cli, tmp_path):
    facts = cli("info", "wifi-648-1/2", "--puncture", "last:54", "--plot", tmp_path / "h.png", "--json").json
    assert (facts["transmitted"], facts["girth"], list(facts["cycles"])) == (594, 6, ["4", "6", "8"])
    assert (tmp_path / "h.png").read_bytes().startswith(b"\x89PNG")
    assert cli("info", "wifi-648-1/2", "--plot", tmp_path / "h.doc").status == 2


def test_a_set_is_not_a_code(cli):
    assert cli("list", "--json").json["sets"]["dvbs2-short"][0] == "dvbs2-short-1/4"
    assert "a set of 102 codes" in cli("info", "nr").err


def test_info_gives_a_cyclic_codes_generator_polynomial(cli):
    assert cli("info", "eg-15-7", "--json").json["generator_polynomial"] == "0x1d1"
    assert "generator_polynomial" not in cli("info", "wifi-648-1/2", "--json").json


def test_export_counts_a_nonbinary_code_in_symbols(cli, tmp_path):
    arguments = "export", "cycle-peg:m=8,d=4,q=4", "-o", tmp_path / "h.alist"
    assert "the 8 x 16 matrix over GF(4)" in cli(*arguments).out
    result = cli(*arguments, "--json").json
    assert [str(result[key]) for key in ("n", "m", "field")] == (tmp_path / "h.alist").read_text().split()[:3]
