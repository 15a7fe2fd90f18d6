import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from ldpcgen.hdl.streams.format import StreamFormat


def test_first_item_is_lowest_and_the_last_beat_is_padded():
    assert StreamFormat(8, 2, 3).pack([1, -2, 127]) == [0xFE01, 0x007F]
    bits = StreamFormat(1, 9, 10)
    assert (bits.beats, bits.tdata_bits) == (2, 16)
    assert bits.pack([1, 1, 0, 0, 0, 0, 0, 0, 1, 1]) == [0x103, 0x001]
    assert bits.unpack([0xFE00, 0xFFFE]).tolist() == [0] * 10


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(st.integers(1, 12), st.integers(1, 90), st.integers(1, 200))
def test_unpack_undoes_pack(item_bits, per_beat, count):
    layout = StreamFormat(item_bits, per_beat, count)
    items = np.random.default_rng(count).integers(-(1 << item_bits - 1), 1 << item_bits - 1, size=count)
    assert np.array_equal(layout.unpack(layout.pack(items), signed=True), items)
    assert np.array_equal(layout.unpack(layout.pack(items)), items % (1 << item_bits))
