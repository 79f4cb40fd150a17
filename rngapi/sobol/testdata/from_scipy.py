"""Writes directions.bin, and the reference points in testdata/scipy.txt (needs SciPy).

    cd rngapi/sobol && python3 testdata/from_scipy.py

SciPy carries Joe and Kuo's table new-joe-kuo-6.21201. directions.go says how it is packed.
A line of scipy.txt is a number of dimensions, the index of a point, and the SHA-256 of that
point's coordinates as big-endian float64s.
"""

import hashlib
import pathlib

import numpy as np
from scipy.stats import qmc

table = np.load(pathlib.Path(qmc.__file__).with_name("_sobol_direction_numbers.npz"))
packed = []
for polynomial, initial in zip(map(int, table["poly"][1:]), table["vinit"][1:]):
    degree = polynomial.bit_length() - 1
    fields = [(degree, 5), (polynomial >> 1, degree - 1), *((int(m) >> 1, k) for k, m in enumerate(initial[:degree]))]
    packed += [value >> bit & 1 for value, width in fields for bit in reversed(range(width))]
pathlib.Path("directions.bin").write_bytes(np.packbits(packed).tobytes())

with open("testdata/scipy.txt", "w") as out:
    for dimensions, indexes in (21201, [0, 1, 2, 3, 1000, 0x2AAAA]), (40, [0xAAAAAA]), (5, [2**30 + 5]):
        for index in indexes:
            engine = qmc.Sobol(dimensions, scramble=False, bits=32)
            point = (engine.fast_forward(index) if index else engine).random(1)[0]
            print(dimensions, index, hashlib.sha256(point.astype(">f8").tobytes()).hexdigest(), file=out)
