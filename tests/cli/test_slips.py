"""Slips that are easily made: each is answered with its cause, and loses nothing."""

import pytest

from ldpcgen.gen import CoreOptions, generate

CODE = "eg-15-7"


@pytest.fixture(scope="module")
def encoder_core(tmp_path_factory):
    return generate(CODE, tmp_path_factory.mktemp("core"), CoreOptions(only="encoder")).folder


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["ber", CODE, "--ebn0", 2, "--extend"], "--extend goes with -o"),
        (["ber", CODE, "--ebn0", 2, "--baud", 9600], "--baud goes with --port"),
        (["encode", CODE, "in", "-o", "out", "--baud", 9600], "--baud goes with --port"),
        (["decode", CODE, "in", "-o", "out", "--baud", 9600], "--baud goes with --port"),
        (["info", "eg:m=2"], "parameter s: it needs a value"),
        (["info", "eg:s=2,z=3"], "parameter z: the family has none of that name"),
    ],
)
def test_an_option_too_many_or_too_few(cli, arguments, words):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


def test_a_manifest_in_place_of_its_folder(cli, encoder_core):
    assert f"name its folder, {encoder_core}\n" in cli("info", encoder_core / "manifest.json").err


def test_the_curve_of_a_core_without_a_decoder_is_marked_as_the_models(cli, encoder_core):
    outcome = cli("ber", encoder_core, "--ebn0", 2, "--frames", 10, "--json")
    assert (outcome.status, outcome.json["settings"]["bits"]) == (0, None)
    assert outcome.err.count("has no decoder") == 1


@pytest.mark.parametrize("name", ["manifest.json", "datasheet.md"])
def test_a_core_does_not_overwrite_a_file_of_the_users(cli, tmp_path, name):
    (tmp_path / name).write_text('{"name": "mine"}')
    outcome = cli("verilog", CODE, "-o", tmp_path)
    assert (outcome.status, "would be lost" in outcome.err) == (2, True)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: '{"name": "mine"}'}
