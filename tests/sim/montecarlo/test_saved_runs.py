import csv
import json
import re
import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from ldpcgen.model import Decoder, DecoderOptions, InputError, Layers, Transmission, load_code
from ldpcgen.sim.montecarlo import ModelRunner, error_rates, load_curve
from support.watched_runs import saved_frames, timeless, wait_until

CODE = load_code("wifi-648-1/2")
WIFI = Decoder(CODE)
RUN = {"ebn0_db": [1, 2], "errors": 20, "jobs": 1}
either_file = pytest.mark.parametrize("name", ["run.json", "run.csv"])


@either_file
def test_ctrl_c_keeps_the_counts_and_the_rest_is_run_once(tmp_path, name):
    path, asked = tmp_path / name, []

    class Interrupted(ModelRunner):
        def run(self, first, frames):
            asked.append((self.ebn0_db, first))
            if (self.ebn0_db, first) == (2, 64) and asked.count((2, 64)) == 1:
                raise KeyboardInterrupt
            return super().run(first, frames)

    with pytest.raises(KeyboardInterrupt):
        error_rates(WIFI, **RUN, output=path, runner=Interrupted)
    assert [(point.ended_by, point.frames == 64) for point in load_curve(path)] == [("errors", False), (None, True)]
    resumed = error_rates(WIFI, **RUN, output=path, runner=Interrupted)
    assert timeless(resumed) == timeless(error_rates(WIFI, **RUN))
    assert load_curve(path) == resumed == error_rates(WIFI, **RUN, output=path, runner=Interrupted)
    assert len(asked) == len(set(asked)) + 1


@pytest.mark.parametrize("how", [signal.SIGKILL, pytest.param(signal.SIGINT, marks=pytest.mark.full)])
def test_a_run_that_is_killed_half_way_ends_as_an_undisturbed_one(cli, tmp_path, how):
    settings = DecoderOptions(bits=(5, 5, 7), offset=0.5).settle()
    (undisturbed,) = error_rates(Decoder(CODE, settings), 2.5, errors=0, frames=10**12, seconds=0.7, jobs=1)
    path = tmp_path / "run.json"
    options = (
        f"ber {CODE.name} --ebn0 2.5 --errors 0 --frames {undisturbed.frames} --bits 5,5,7 --offset 0.5 -o".split()
    )
    # It saves after every range, so that the kill may well land in a write.
    program = (
        "import ldpcgen.sim.montecarlo.measure as m; m.SAVE_SECONDS = 0; from ldpcgen.cli.main import main; main()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", program, *options, path, "--jobs=1"], stderr=subprocess.DEVNULL
    ) as child:
        try:
            wait_until(lambda: saved_frames(path) > undisturbed.frames // 5)
        finally:
            child.send_signal(how)
    assert child.returncode == (130 if how == signal.SIGINT else -how)
    assert saved_frames(path) < undisturbed.frames
    assert cli(*options, path, "--jobs", 2).status == 0
    assert timeless(load_curve(path)) == [replace(undisturbed, seconds=0, ended_by="frames")]


@either_file
@pytest.mark.parametrize(
    ("decoder", "change", "named"),
    [
        (WIFI, {"seed": 1}, "seed"),
        (WIFI, {"errors": 19}, "errors"),
        (WIFI, {"seconds": 99}, "seconds"),
        (WIFI, {"ebn0_db": [1]}, "ebn0_db"),
        (WIFI, {"channel": "bsc"}, "channel"),
        (WIFI, {"count": "codeword"}, "count"),
        (WIFI, {"iterations": [11]}, "iteration_limits"),
        (Decoder(CODE, DecoderOptions(scale=0.8).settle()), {}, "scale"),
        (Decoder(CODE, layers=Layers.of([row] for row in reversed(range(CODE.m)))), {}, "layers"),
        (Decoder(replace(CODE, transmission=Transmission(punctured=(5,), padding=1))), {}, "code"),
    ],
)
def test_other_settings_are_refused_and_the_file_stays(tmp_path, name, decoder, change, named):
    path = tmp_path / name
    error_rates(WIFI, **RUN, output=path)
    before = path.read_bytes()
    with pytest.raises(InputError, match=f"other settings: {named} was"):
        error_rates(decoder, **RUN | change, output=path, extend=True)
    assert path.read_bytes() == before


@either_file
def test_a_run_grows_only_when_asked(tmp_path, name):
    path, more = tmp_path / name, RUN | {"ebn0_db": [1, 1.5, 2], "errors": 45, "iterations": [10, 15]}
    error_rates(WIFI, **RUN, output=path)
    with pytest.raises(InputError, match="--extend"):
        error_rates(WIFI, **more, output=path)
    assert timeless(error_rates(WIFI, **more, output=path, extend=True)) == timeless(error_rates(WIFI, **more))


@either_file
@pytest.mark.parametrize("content", ["my notes\n", "a,b\n1,2\n", "{}", '{"format": 2}', "[1]", "\0\1", "\n"])
def test_a_file_that_is_no_run_of_ours_is_left_alone(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=name):
        error_rates(WIFI, **RUN, output=tmp_path / name)
    assert (tmp_path / name).read_text() == content


@pytest.mark.parametrize("name", ["=1+2", "17", 'a,"b";c|d\ne', "null", "TRUE", "név"])
def test_a_csv_holds_any_name_as_text(tmp_path, name):
    curve = error_rates(Decoder(replace(CODE, name=name)), **RUN, output=tmp_path / "run.csv")
    with (tmp_path / "run.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [int(row["frames"]) for row in rows] == [point.frames for point in curve]
    assert rows[0]["name"][0] not in "=+-@" and rows[0]["format"] == "1"
    loaded = load_curve(tmp_path / "run.csv")
    assert (loaded.name, loaded.settings) == (name, json.loads(json.dumps(curve.settings)))


def test_a_csv_that_a_spreadsheet_saved_again(tmp_path):
    path = tmp_path / "run.csv"
    curve = error_rates(WIFI, **RUN, output=path)
    rows = list(csv.reader(path.read_text().splitlines()))
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        file.write("sep=;\r\n")
        changed = ([re.sub(r"^(\d+)\.(\d)", r"\1,\2", cell).replace("true", "TRUE") for cell in row] for row in rows)
        csv.writer(file, delimiter=";").writerows(changed)
    assert error_rates(WIFI, **RUN, output=path) == curve


def test_replay_writes_the_failures_of_a_saved_run(cli, tmp_path):
    run, llrs = tmp_path / "run.csv", tmp_path / "failed.txt"
    decoder = "--bits", "5,5,7", "--offset", 0.5, "--iterations", 7
    options = "--crossover", "0.07,0.06", "--channel", "bsc", "--seed", 5, "--errors", 6
    point = cli("ber", CODE.name, *options, *decoder, "-o", run, "--json").json["points"][1]
    frames = cli("replay", CODE.name, "--run", run, "-o", llrs, "--json").json["frames"]
    assert [frame["frame"] for frame in frames] == point["failed_frames"]
    assert sum(np.isin(frame["wrong_bits"], CODE.message_positions).sum() for frame in frames) == point["bit_errors"]
    decoded = cli("decode", CODE.name, llrs, "-o", tmp_path / "bits.npy", *decoder, "--json").json
    assert decoded["success"] == [frame["success"] for frame in frames] == [False] * 6
    assert "another matrix" in cli("replay", "wifi-648-2/3", "--run", run).err
    assert (
        cli("replay", CODE.name, "--run", run, "--seed", 1).status == cli("replay", CODE.name, "--ebn0", 1).status == 2
    )
