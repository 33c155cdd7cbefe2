"""G(E + w) W G(E)^H for a chain of full blocks, by two dense solves.

Arguments: the blocks, their width, and the real and imaginary parts of E + w and of E.
Prints the sums of the rows within the three block diagonals and the seconds taken, as JSON.
"""

import json
import sys
import time

import numpy as np

if __name__ == "__main__":
    blocks, width = map(int, sys.argv[1:3])
    upper, lower = (complex(float(sys.argv[at]), float(sys.argv[at + 1])) for at in (3, 5))
    r, c = np.indices((blocks * width,) * 2)
    band = abs(r // width - c // width) <= 1
    h, w = (band * np.exp(1j * (p * r + q * c + r * c / 7)) / width for p, q in ((0.3, 1.1), (0.9, 0.2)))
    h = np.triu(h, 1) + np.triu(h, 1).conj().T + np.diag(h.diagonal().real)
    left, right = (energy * np.eye(len(h)) - h for energy in (upper, lower))
    times = []
    for _ in range(3):
        started = time.perf_counter()
        product = np.linalg.solve(right, np.linalg.solve(left, w).conj().T).conj().T
        times.append(time.perf_counter() - started)
    sums = (product * band).sum(axis=1)
    print(json.dumps({"re": sums.real.tolist(), "im": sums.imag.tolist(), "seconds": min(times)}))
