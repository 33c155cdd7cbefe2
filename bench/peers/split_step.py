"""A wave packet on a barrier by Strang splitting on a periodic box.

Arguments: the box's left end, its length, its points, the time and the steps.
Prints the positions, psi there and the seconds taken, as JSON.
"""

import json
import sys
import time

import numpy as np


def evolve(left: float, length: float, points: int, duration: float, steps: int) -> tuple[np.ndarray, np.ndarray]:
    x = left + length * np.arange(points) / points
    k = 2 * np.pi * np.fft.fftfreq(points, length / points)
    step = duration / steps
    half_kick = np.exp(-0.5j * step * 3 * np.exp(-x * x))
    kick, drift = half_kick**2, np.exp(-0.5j * step * k * k)
    psi = (2 * np.pi * 0.81) ** -0.25 * np.exp(-((x + 5) ** 2) / 3.24 + 2.5j * (x + 5)) * half_kick
    spectrum = np.empty_like(psi)
    for _ in range(steps):
        np.fft.fft(psi, out=spectrum)
        spectrum *= drift
        np.fft.ifft(spectrum, out=psi)
        psi *= kick
    return x, psi / half_kick


if __name__ == "__main__":
    left, length, points, duration, steps = map(float, sys.argv[1:])
    started = time.perf_counter()
    x, psi = evolve(left, length, int(points), duration, int(steps))
    seconds = time.perf_counter() - started
    print(json.dumps({"x": x.tolist(), "re": psi.real.tolist(), "im": psi.imag.tolist(), "seconds": seconds}))
