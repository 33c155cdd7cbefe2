"""The spectral function of a strip from Kwant's wave functions, with the energies split between two processes.

Argument: a JSON file with `energies`, the `hoppings` along x and z, and the `potential` of each site by columns.
Prints, for each energy, |psi|^2 summed over both leads' modes and over each column, and the seconds taken after building.
"""

import json
import multiprocessing
import sys
import time
import warnings

warnings.simplefilter("ignore")

import kwant
import kwant.solvers.mumps
import numpy as np


def strip(potential: list[list[float]], hoppings: list[float]) -> kwant.Builder:
    lattice, rest = kwant.lattice.square(norbs=1), 2 * sum(hoppings)

    def filled(builder: kwant.Builder, columns: list[list[float]]) -> kwant.Builder:
        for i, column in enumerate(columns):
            for j, value in enumerate(column):
                builder[lattice(i, j)] = rest + value
        for step, hopping in zip([(1, 0), (0, 1)], hoppings):
            builder[kwant.builder.HoppingKind(step, lattice)] = -hopping
        return builder

    device = filled(kwant.Builder(), potential)
    for way, column in [(-1, potential[0]), (1, potential[-1])]:
        device.attach_lead(filled(kwant.Builder(kwant.TranslationalSymmetry((way, 0))), [column]))
    return device


def columns(energy: float) -> list[float]:
    waves = kwant.solvers.mumps.wave_function(system, energy, check_hermiticity=False)
    density = sum((abs(waves(lead)) ** 2).sum(axis=0) for lead in (0, 1))
    return np.bincount(column_of_site, density).tolist()


if __name__ == "__main__":
    with open(sys.argv[1]) as file:
        job = json.load(file)
    kwant.solvers.mumps.options(ordering="amf", nrhs=32, sparse_rhs=True)
    system = strip(job["potential"], job["hoppings"]).finalized()
    column_of_site = [site.tag[0] for site in system.sites]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        started = time.perf_counter()
        tables = pool.map(columns, job["energies"], chunksize=4)
        seconds = time.perf_counter() - started
    print(json.dumps({"tables": tables, "seconds": seconds}))
