import pytest

from ldpcgen.gen.encoder import plan_encoder
from ldpcgen.model import load_code
from ldpcgen.model.code import Code
from ldpcgen.model.errors import InputError, LdpcgenWarning
from support.encoder_codes import AWKWARD_CODES


@pytest.mark.parametrize(("name", "cycles"), [("wifi-648-1/2", 648), ("wifi-1944-5/6", 800), ("wimax-2304-1/2", 90)])
def test_default_is_the_narrowest_that_keeps_up(name, cycles):
    codes = [load_code(name)]
    spec = plan_encoder(codes, decoder_cycles=cycles)
    narrower = plan_encoder(codes, bits_per_clock=spec.bits_per_clock - 1)
    assert spec.cycles_per_frame <= cycles < narrower.cycles_per_frame


def test_says_so_when_it_cannot_keep_up():
    with pytest.warns(LdpcgenWarning, match="over the decoder's 2"):
        assert plan_encoder([AWKWARD_CODES["full rank"]], decoder_cycles=2).bits_per_clock == 6


@pytest.mark.parametrize("wish", [{"bits_per_clock": 0}, {"bits_per_clock": 7}, {"in_per_beat": 0}])
def test_refuses_impossible_widths(wish):
    with pytest.raises(InputError, match=r"1 to \d+ .*, not [07]"):
        plan_encoder([AWKWARD_CODES["full rank"]], **wish)


def test_refuses_a_huge_generator():
    pairs = [(i, column, 0) for i in range(6000) for column in (i, 6000 + i)]
    with pytest.raises(InputError, match="6,000 rows of 12,000 bits"):
        plan_encoder([Code.from_circulants(pairs, rows=6000, columns=12000, z=1, name="huge")])
