"""The Helmholtz equation on a grid with absorbing faces, by MUMPS as a complex symmetric matrix.

Arguments: the ordering, the wavenumber, and the points along each axis.
Prints the solution at two points, the seconds and the bytes taken, as JSON.
"""

import json
import re
import sys
import time

import mumps
import numpy as np
import scipy.sparse


def upper_triangle(sides: list[int], wavenumber: float) -> scipy.sparse.coo_array:
    points = np.arange(np.prod(sides), dtype=np.int32)
    diagonal = np.full(points.size, -(wavenumber**2), dtype=complex)
    rows, columns, stride = [points], [points], 1
    for side in sides:
        place = points // stride % side
        for end in (0, side - 1):
            diagonal += np.where(place == end, -1j * wavenumber, 1)
        rows.append(points[place > 0] - stride)
        columns.append(points[place > 0])
        stride *= side
    values = np.concatenate([diagonal, np.full(sum(map(len, rows[1:])), -1)])
    return scipy.sparse.coo_array((values, (np.concatenate(rows), np.concatenate(columns))))


def peak_bytes() -> int:
    """From Linux's own count; getrusage would start from the peak of the parent process."""
    with open("/proc/self/status") as status:
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status.read())[1])


if __name__ == "__main__":
    before = peak_bytes()
    matrix = upper_triangle([int(side) for side in sys.argv[3:]], float(sys.argv[2]))
    started = time.perf_counter()
    context = mumps.Context()
    context.set_matrix(matrix, overwrite_a=True, symmetric=True)
    context.factor(ordering=sys.argv[1])
    solution = context.solve(np.ones(matrix.shape[0], dtype=complex))[[0, matrix.shape[0] // 2]]
    seconds = time.perf_counter() - started
    print(json.dumps({"re": list(solution.real), "im": list(solution.imag), "seconds": seconds, "bytes": peak_bytes() - before}))
