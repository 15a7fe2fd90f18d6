"""One small quasi-cyclic matrix, written out in every form that ldpcgen reads."""

import io

import numpy as np
from scipy import sparse
from scipy.io import mmwrite, savemat

Z = 5
BASE = np.array([[0, 1, -1, 3, 2], [2, -1, 4, 0, 0], [-1, 3, 3, 1, -1]])
H = np.block([[np.roll(np.eye(Z, dtype=int), shift, axis=1) * (shift >= 0) for shift in row] for row in BASE])


def text(*lines):
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def saved(save, *arguments, **options):
    save(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def _lists(h, width=0):
    return [[*(np.flatnonzero(row) + 1), *[0] * (width - row.sum())] for row in h]


def _alist(h, padded=False):
    weights = h.sum(axis=0), h.sum(axis=1)
    widths = [weight.max() for weight in weights]
    return text(h.shape[::-1], widths, *weights, *_lists(h.T, widths[0] * padded), *_lists(h, widths[1] * padded))


_ONES = np.argwhere(H)

WITH_SIZES = {
    "alist": _alist(H),
    "alist padded": _alist(H, padded=True),
    "alist rows first": _alist(H.T),
    "alist abridged": text((25, 15), (3, 4), *_lists(H.T)),
    "qc": text((5, 3, Z), *BASE),
    "qc rows first": text((3, 5, Z), *BASE),
    "mtx": saved(mmwrite, sparse.coo_array(H)).decode(),
    "mtx pattern": saved(mmwrite, sparse.coo_array(H), field="pattern").decode(),
    "mtx array": saved(mmwrite, H).decode(),
    "libldpc": f"nc: 25\nmc: 15\nnnz: {len(_ONES)}\npuncture [0]:\n" + text(*_ONES),
    "coordinates with count": text((15, 25, len(_ONES)), *_ONES),
    "peg": text((25, 15, 4, 0), *_lists(H, 4)),
    "peg header in lines": text([25], [15], [4], *_lists(H, 4)),
    "dense with sizes": text(H.shape, *H),
    "base with sizes": text(BASE.shape, *BASE),
}
TEXTS = WITH_SIZES | {
    "base": text(*BASE),
    "base with dashes": text(*BASE).replace("-1", "-"),
    "dense": text(*H),
    "dense run together": text(*H).replace(" ", ""),
    "dense savetxt": saved(np.savetxt, H).decode(),
    "dense numbered": text(range(25), *np.column_stack([np.arange(15), H])),
    "dense with heading": text(range(1, 26), *H),
    "coordinates": text(*_ONES),
    "coordinates with sizes": text(H.shape, *_ONES + 1),
    "coordinates from MATLAB": text(*[(row + 1, column + 1, 1) for column, row in np.argwhere(H.T)]),
    "row list": text(*_lists(H)),
    "row list from 0": text(*map(np.flatnonzero, H)),
}
ARRAYS = {
    "npy": saved(np.save, H.astype(bool)),
    "npy big-endian": saved(np.save, H.astype(">i2")),
    "base npy": saved(np.save, BASE),
    "npz": saved(np.savez_compressed, n=25, G=np.eye(3), H=H),
    **{f"npz {kind}": saved(sparse.save_npz, sparse.coo_array(H).asformat(kind)) for kind in ("csr", "csc", "coo")},
}
MATLAB = {
    "full": saved(savemat, {"checks": H.astype(float), "n": 25, "note": "text"}),
    "sparse": saved(savemat, {"H": sparse.csc_array(H.astype(float)), "G": np.eye(3)}, do_compression=True),
}
