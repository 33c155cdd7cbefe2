"""G(E + w) W G(E)^H for a chain of full blocks, by two dense solves.

Arguments: the blocks, their width, w, the broadening, and the energies.
Prints the sums of the rows within the three block diagonals over all energies, and the seconds taken, as JSON.
"""

import json
import sys
import time

import numpy as np

if __name__ == "__main__":
    blocks, width = map(int, sys.argv[1:3])
    frequency, broadening, *energies = map(float, sys.argv[3:])
    r, c = np.indices((blocks * width,) * 2)
    band = abs(r // width - c // width) <= 1
    h, w = (band * np.exp(2j * np.pi * ((p * r + q * c + r * c) % 101) / 101) / width for p, q in ((5, 18), (14, 3)))
    h = np.triu(h, 1) + np.triu(h, 1).conj().T + np.diag(h.diagonal().real)
    sums, seconds = np.zeros(len(h), complex), 0.0
    for energy in energies:
        left, right = ((energy + shift + 1j * broadening) * np.eye(len(h)) - h for shift in (frequency, 0))
        started = time.perf_counter()
        adjoint = np.linalg.solve(right, np.linalg.solve(left, w).conj().T)
        seconds += time.perf_counter() - started
        sums += (adjoint.conj().T * band).sum(axis=1)
    print(json.dumps({"re": sums.real.tolist(), "im": sums.imag.tolist(), "seconds": seconds}))
