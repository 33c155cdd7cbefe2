"""A wave packet on a bump by splitting, on a periodic box with an absorber around the window.

Arguments: the points along x and y, their spacing, the absorber's strength and power, the steps between two frames,
the order (2 or 4) and the threads. Prints psi at each frame on a grid over the window, and the seconds taken, as JSON.
"""

import json
import sys
import time

import numpy as np
from scipy import fft

WINDOW = [(-10.0, 6.0), (-7.0, 7.0)]
CENTER, WIDTH, WAVENUMBER = (-4.0, 0.5), 0.9, (2.5, 0.0)
FRAMES, INTERVAL, PROBES = 4, 2.5, 41

# The first halves of the kicks and drifts of Blanes and Moan's method SRKN6b, J. Comput. Appl. Math. 142 (2002) 313.
KICKS = [0.0829844064174052, 0.396309801498368, -0.0390563049223486]
DRIFTS = [0.245298957184271, 0.604872665711080]
SPLITTINGS = {
    2: ([0.5, 0.5], [1.0]),
    4: ([*KICKS, 1 - 2 * sum(KICKS), *KICKS[::-1]], [*DRIFTS, 0.5 - sum(DRIFTS), 0.5 - sum(DRIFTS), *DRIFTS[::-1]]),
}


def axes(points: list[int], spacing: float) -> list[np.ndarray]:
    return [0.5 * (low + high) + spacing * (np.arange(n) - n / 2) for n, (low, high) in zip(points, WINDOW)]


def evolve(points: list[int], spacing: float, strength: float, power: float, steps: int, order: int, threads: int) -> list:
    x, y = axes(points, spacing)
    depths = [np.maximum(np.maximum(low - u, u - high), 0) for u, (low, high) in zip((x, y), WINDOW)]
    absorber = np.add.outer(*[strength * (depth / depth.max()) ** power for depth in depths])
    potential = 3 * np.exp(-np.add.outer(x * x, y * y)) - 1j * absorber
    kinetic = np.add.outer(*[0.5 * (2 * np.pi * fft.fftfreq(n, spacing)) ** 2 for n in points])
    factors = [np.exp(-((u - c) ** 2) / (4 * WIDTH**2) + 1j * k * (u - c)) for u, c, k in zip((x, y), CENTER, WAVENUMBER)]
    psi = np.outer(*factors) / np.sqrt(2 * np.pi * WIDTH**2)
    step, (kick_shares, drift_shares) = INTERVAL / steps, SPLITTINGS[order]
    half = np.exp(-1j * step * kick_shares[0] * potential)
    kicks = [np.exp(-1j * step * share * potential) for share in kick_shares[1:-1]] + [half * half]
    drifts = [np.exp(-1j * step * share * kinetic) for share in drift_shares]
    frames, psi = [], psi * half
    for _ in range(FRAMES):
        for _ in range(steps):
            for drift, kick in zip(drifts, kicks):
                psi = fft.fft2(psi, overwrite_x=True, workers=threads)
                psi *= drift
                psi = fft.ifft2(psi, overwrite_x=True, workers=threads)
                psi *= kick
        frames.append(psi / half)
    return frames


def on_window(psi: np.ndarray, spacing: float) -> np.ndarray:
    """By its Fourier series, with x running fastest."""
    waves = [
        np.exp(2j * np.pi * np.outer(np.linspace(*span, PROBES) - u[0], fft.fftfreq(len(u), spacing))) / len(u)
        for u, span in zip(axes(psi.shape, spacing), WINDOW)
    ]
    return (waves[0] @ fft.fft2(psi) @ waves[1].T).T.ravel()


if __name__ == "__main__":
    across, up, spacing, strength, power, steps, order, threads = map(float, sys.argv[1:])
    started = time.perf_counter()
    frames = evolve([int(across), int(up)], spacing, strength, power, int(steps), int(order), int(threads))
    seconds = time.perf_counter() - started
    values = [on_window(psi, spacing) for psi in frames]
    print(json.dumps({"frames": [{"re": v.real.tolist(), "im": v.imag.tolist()} for v in values], "seconds": seconds}))
