"""The self-consistent sweep of diode B in numpy and SciPy, by the scheme of Guo, Jiang, Lu and Yao.

Numerov with the D4TBC closure and the compact Poisson scheme, vectorised over energies and over both
contacts. Gauss panels are graded around the resonances, which a coarse sweep locates first. The iteration
uses a density response, Anderson mixing and extrapolation in the bias.

Usage: diode.py INTERVALS GAUSS_NODES RESIDUAL. Prints the currents in A/cm^2 and the seconds taken, as JSON.
"""

import json
import sys
import time

import numpy as np
from numpy.typing import NDArray
from scipy import constants
from scipy.linalg import solve_banded
from scipy.special import expit

Array = NDArray[np.float64]

LENGTH = 135.0
FERMI_LEVEL = 0.0427
KT = constants.k * 300 / constants.e
MASS = 2 * 0.067 * 9.1e-31 * constants.e * 1e-18 / constants.hbar**2
PERMITTIVITY = 11.44 * 8.85e-12 * 1e-9 / constants.e
BIASES = np.linspace(0, 0.4, 21)
# Energies per sweep: the arrays of one block stay in the cache as far as they can.
BLOCK = 512


def box(x: Array, start: float, end: float) -> Array:
    return expit(5 * (x - start)) - expit(5 * (x - end))


def supply(depth: Array) -> Array:
    return MASS * KT / (2 * np.pi) * np.logaddexp(0, depth / KT)


def march(potential: Array, energies: Array) -> tuple[Array, Array, NDArray[np.complex128], Array]:
    """Marches w = (1 + z/12) psi from each lead, where it is outgoing, to the other.

    Returns w as [node from the ghost on, lead, real or imaginary part, energy], 1 / (1 + z/12),
    the mismatch at the far end of each march, and each lead's velocity.
    """
    h = LENGTH / (len(potential) - 1)
    scale = MASS * h * h / 12
    inverse = np.add.outer(1 - scale * potential, scale * energies)
    np.reciprocal(inverse, out=inverse)
    factors = 12 * inverse - 10
    z = MASS * h * h * (energies - potential[[0, -1], None])
    sine = np.sqrt(z * (1 - z / 6) + 0j) / (1 + z / 12)
    ratio = factors[[0, -1]] / 2 + 1j * sine

    w = np.empty((len(potential) + 2, 2, 2, len(energies)))
    w[0, :, 0], w[0, :, 1], w[1, :, 0], w[1, :, 1] = ratio.real, ratio.imag, 1, 0
    both = np.stack([factors, factors[::-1]], axis=1)[:, :, None, :]
    for factor, before, here, after in zip(both, w, w[1:], w[2:]):
        np.multiply(factor, here, out=after)
        after -= before
    end = w[-2:, :, 0] + 1j * w[-2:, :, 1]
    return w, inverse, (end[1] - ratio[::-1] * end[0]) / (MASS * h), 2 * sine.real / (MASS * h)


def resonances(potential: Array, low: float, high: float) -> NDArray[np.complex128]:
    """Zeros of the mismatch near the real axis, from a line through each of its minima."""
    coarse = np.interp(np.linspace(0, 1, 271), np.linspace(0, 1, len(potential)), potential)
    energies = np.linspace(low + 1e-6, high, 700)
    mismatch = march(coarse, energies)[2][0]
    size = np.abs(mismatch)
    at = 1 + np.flatnonzero((size[1:-1] < size[:-2]) & (size[1:-1] < size[2:]))
    poles = energies[at] - mismatch[at] * (energies[at + 1] - energies[at - 1]) / (mismatch[at + 1] - mismatch[at - 1])
    return poles[np.abs(poles.imag) < 0.015]


def quadrature(potential: Array, top: float, gauss: tuple[Array, Array]) -> tuple[Array, Array]:
    """Panels in the square root of the distance from a band edge, graded around the resonances."""
    lower, upper = sorted(potential[[0, -1]])
    poles = resonances(potential, lower, top)
    offsets = np.abs(poles.imag)[:, None] * np.array([1.0, 6, 36, 216])
    near = offsets < 0.06
    marks = np.concatenate([(poles.real[:, None] + offsets)[near], (poles.real[:, None] - offsets)[near]])
    middle = (lower + upper) / 2
    energies, weights = [], []
    for edge, end in [(lower, middle), (upper, middle), (upper, top)]:
        reach, sign = np.sqrt(abs(end - edge)), np.sign(end - edge)
        if reach < 1e-5:
            continue
        even = np.linspace(0, reach, 2 + int(reach / 0.045))
        inside = sign * (marks - edge)
        ends = np.unique(np.concatenate([even, even[1:2] / 6, np.sqrt(inside[(inside > 0) & (inside < reach**2)])]))
        half = np.diff(ends)[:, None] / 2
        u = (ends[:-1, None] + half * (1 + gauss[0])).ravel()
        energies.append(edge + sign * u * u)
        weights.append(2 * u * (half * gauss[1]).ravel())
    return np.concatenate(energies), np.concatenate(weights)


def fill(potential: Array, bias: float, top: float, gauss: tuple[Array, Array]) -> tuple[Array, float]:
    """The density on the nodes and the two ghosts, and the current."""
    all_energies, all_weights = quadrature(potential, top, gauss)
    density, current = np.zeros(len(potential) + 2), 0.0
    for start in range(0, len(all_energies), BLOCK):
        energies, weights = all_energies[start : start + BLOCK], all_weights[start : start + BLOCK] / (2 * np.pi)
        w, inverse, mismatch, velocity = march(potential, energies)
        supplies = supply(FERMI_LEVEL - np.array([[0], [bias]]) - energies)
        squared = mismatch.real**2 + mismatch.imag**2
        # The march from one lead is the state that enters through the other.
        moduli = np.einsum("jlpe,jlpe->jle", w, w)
        inverse *= inverse
        weighted = (supplies * velocity)[::-1] * weights / squared
        for lead, ordered in enumerate([moduli[:, 0], moduli[::-1, 1]]):
            ordered[1:-1] *= inverse
            ordered[[0, -1]] *= inverse[[0, -1]]
            density += ordered @ weighted[lead]
        current += (velocity[0] * velocity[1] / squared[0] * (supplies[0] - supplies[1])) @ weights
    return density, current * constants.e**2 / constants.hbar * 1e14


def poisson_step(potential: Array, density: Array, doping: Array) -> Array:
    """A Newton step of the compact scheme, with a local density response."""
    h = LENGTH / (len(potential) - 1)
    link = 12 * PERMITTIVITY / (h * h)
    charge = density - doping
    mirrored = np.concatenate([potential[1:2], potential, potential[-2:-1]])
    residual = link * np.diff(mirrored, 2) + charge[:-2] + 10 * charge[1:-1] + charge[2:]
    residual[[0, -1]] += 2 * (charge[[2, -3]] - charge[[0, -1]])
    inner = density[1:-1]
    response = inner / np.hypot(KT, 2 / 3 * np.cbrt(3 * np.pi**2 * inner) ** 2 / MASS)
    bands = np.stack([np.full_like(inner, -link), 2 * link + 12 * response, np.full_like(inner, -link)])
    bands[0, 1] = bands[2, -2] = -2 * link
    return solve_banded((1, 1), bands, residual, check_finite=False)


def sweep(intervals: int, gauss_nodes: int, residual: float) -> list[float]:
    x = np.linspace(0, LENGTH, intervals + 1)
    band_edge = 0.3 * (box(x, 60, 65) + box(x, 70, 75))
    doping = np.pad(1e-3 - (1e-3 - 5e-6) * box(x, 50, 85), 1, mode="edge")
    gauss = np.polynomial.legendre.leggauss(gauss_nodes)
    top = FERMI_LEVEL + 0.1 + KT * np.log(1 / residual)
    solved: list[Array] = []
    currents = []
    for bias in BIASES:
        if len(solved) < 2:
            potential = solved[0] - bias * np.clip((x - 50) / 35, 0, 1) if solved else 0.04 * box(x, 50, 85)
        else:
            potential = 2 * solved[-1] - solved[-2]
        positions: list[Array] = []
        steps: list[Array] = []
        for _ in range(200):
            density, current = fill(band_edge + potential, bias, top, gauss)
            step = poisson_step(potential, density, doping)
            if np.abs(step).max() < residual:
                break
            positions, steps = [*positions[-10:], potential], [*steps[-10:], step]
            moves, changes = np.diff(positions, axis=0).T, np.diff(steps, axis=0).T
            potential = potential + step - (moves + changes) @ np.linalg.lstsq(changes, step, rcond=None)[0]
        else:
            raise RuntimeError(f"no convergence at {bias} V")
        solved.append(potential)
        currents.append(current)
    return currents


if __name__ == "__main__":
    started = time.perf_counter()
    result = sweep(int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]))
    print(json.dumps({"currents": result, "seconds": time.perf_counter() - started}))
