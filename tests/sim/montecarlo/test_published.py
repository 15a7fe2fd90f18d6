"""Our error rates against other people's. Run with ``-s`` to see how far apart they lie."""

import csv

import numpy as np
import pytest
from scipy import stats

from ldpcgen.model import Decoder, DecoderOptions, load_code
from ldpcgen.sim.montecarlo import error_rates
from support.reference_files import SHARED, needs_shared, rows

CURVES = rows("curves/index.tsv")
LIMIT = 3.5
"""Standard deviations: of some 160 honest points, one passes it about one time in fourteen."""


def deviations(point, errors, frames):
    """Fisher's exact test of two frame error rates, as a signed number of standard deviations."""
    test = stats.fisher_exact([[point.frame_errors, point.frames - point.frame_errors], [errors, frames - errors]])
    return np.sign(point.fer - errors / frames) * stats.norm.isf(test.pvalue / 2)


def assert_bit_rates_agree(point, ber, errors):
    # The sizes of the bursts vary too, which about doubles the variance.
    assert abs(np.log(point.ber / ber)) < LIMIT * (2 / point.frame_errors + 2 / errors) ** 0.5, (ber, point.ber)


def check_curve(curve, lowest, highest):
    options = DecoderOptions(
        algorithm="spa" if curve["algorithm"] == "spa" else "min-sum",
        scale=None if curve["scale"] == "-" else float(curve["scale"]),
        schedule=curve["schedule"],
        iterations=int(curve["iterations"]),
        early_stop=curve["early_stop"] == "on",
    )
    name = curve["code"]
    decoder = Decoder(load_code(str(SHARED / "matrices" / name) if "." in name else name), options.settle())
    with (SHARED / "curves" / curve["file"]).open() as file:
        published = [row for row in csv.DictReader(file) if lowest < float(row["fer"]) <= highest]
    points = [
        error_rates(decoder, float(row["ebn0_db"]), errors=200 if float(row["fer"]) > 2e-3 else 50, jobs=1)[0]
        for row in published
    ]
    pairs = list(zip(points, published, strict=True))
    apart = [deviations(point, int(row["frame_errors"]), int(row["frames"])) for point, row in pairs]
    print(f"\n{curve['file']}: {len(apart)} points, at most {max(apart, key=abs):+.1f} standard deviations apart")
    for (point, row), distance in zip(pairs, apart, strict=True):
        rates = f"FER {point.fer:.2e} / {row['fer']} ({distance:+.1f}), BER {point.ber:.2e} / {row['ber']}"
        print(f"  {row['ebn0_db']} dB: {rates}")
    assert np.abs(apart).max() < LIMIT
    for point, row in pairs:
        assert_bit_rates_agree(point, float(row["ber"]), int(row["frame_errors"]))


@needs_shared
@pytest.mark.parametrize("curve", [row for row in CURVES if "n16200" not in row["file"]], ids=lambda row: row["file"])
def test_the_top_of_each_short_curve(curve):
    check_curve(curve, 3e-2, 0.3)


@needs_shared
@pytest.mark.full
@pytest.mark.parametrize("curve", CURVES, ids=lambda row: row["file"])
def test_each_curve_down_to_1e_4(curve):
    check_curve(curve, 1e-4, 1)


@pytest.mark.parametrize(
    ("algorithm", "ebn0_db", "ber", "fer", "frames"),
    [
        ("majority", 4, 3.6e-2, 0.42, 60_000),
        ("majority", 5, 2.8e-3, 5.1e-2, 60_000),
        ("bit-flip", 4, 1.8e-2, 6.8e-2, 60_000),
        ("bit-flip", 5, 4.5e-4, 1.9e-3, 60_000),
        ("weighted-bit-flip", 4, 1.1e-3, 1.3e-2, 60_000),
        pytest.param("weighted-bit-flip", 5, None, 1 / 60_000, 60_000, marks=pytest.mark.full),
        pytest.param("spa", 4, 1.3e-5, 1.3e-4, 195_000, marks=pytest.mark.full),
    ],
)
def test_the_decoders_of_the_255_175_code(algorithm, ebn0_db, ber, fer, frames):
    decoder = Decoder(
        load_code("eg-255-175"), DecoderOptions(algorithm=algorithm, schedule="flooding", iterations=50).settle()
    )
    (point,) = error_rates(decoder, ebn0_db, errors=300, frames=2 * frames, count="codeword", jobs=1)
    errors = round(fer * frames)
    distance = deviations(point, errors, frames)
    print(
        f"\n{algorithm}, {ebn0_db} dB: FER {point.fer:.2e} / {fer:.2e} ({distance:+.1f}), BER {point.ber:.2e} / {ber}"
    )
    assert abs(distance) < LIMIT
    if ber:
        assert_bit_rates_agree(point, ber, errors)
