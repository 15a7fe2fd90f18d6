import numpy as np
import pytest

from ldpcgen.model import load_code

NAME = "wifi-648-1/2"


@pytest.mark.parametrize(
    ("file", "dtype", "options"),
    [("in.txt", float, []), ("in.npy", np.float32, []), ("in.npy", np.int8, ["--bits", "6,6,8", "--offset", 1])],
)
def test_decode_corrects_errors(cli, tmp_path, file, dtype, options):
    code, source, output = load_code(NAME), tmp_path / file, tmp_path / "out.npy"
    messages = np.random.default_rng(0).integers(2, size=(3, code.k))
    llrs = (8 - 16.0 * code.encode(messages)).astype(dtype)
    llrs[1:, ::50] *= -1
    (np.save if source.suffix == ".npy" else np.savetxt)(source, llrs)
    outcome = cli("decode", NAME, source, "-o", output, "--json", *options)
    assert (outcome.status, outcome.err, outcome.json["success"]) == (0, "", [True] * 3)
    assert outcome.json["iterations"][0] == 1
    np.testing.assert_array_equal(np.load(output), messages)


def test_ber_reports_the_points_and_the_realised_settings(cli):
    options = "--ebn0", "0.1:0.3:0.1", "--errors", 0, "--frames", "1e2", "--bits", "6,5,8", "--scale", 0.8
    result = cli("ber", NAME, *options, "--json").json
    assert [(point["ebn0_db"], point["frames"]) for point in result["points"]] == [(0.1, 100), (0.2, 100), (0.3, 100)]
    assert (result["settings"]["scale"], result["settings"]["llr_scale"]) == (0.8125, 2)
    point = result["points"][0]
    assert (point["fer"], point["ber"]) == (point["frame_errors"] / 100, point["bit_errors"] / 32400)
    assert 9 < point["mean_iterations"] <= 10 and point["seconds"] > 0
    assert "scale 0.8125" in cli("ber", NAME, *options).out


@pytest.mark.parametrize(
    ("option", "value"),
    [("--ebn0", text) for text in ("1:2", "2:1:1", "1:2:0", "nan", "2,5", "0:1:1e-9", "999")]
    + [("--frames", text) for text in ("0", "1.5", "inf", "nan", "1e999999")]
    + [("--bits", "6,5"), ("--algorithm", "magic"), ("--jobs", "0")],
)
def test_ber_refuses_bad_options_in_a_line(cli, option, value):
    outcome = cli("ber", NAME, "--ebn0", 2, option, value)
    assert (outcome.status, outcome.out, len(outcome.err.splitlines())) == (2, "", 1)
    assert option in outcome.err
