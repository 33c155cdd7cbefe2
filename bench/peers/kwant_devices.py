"""Transmissions by Kwant with MUMPS, with the energies split between two processes.

Argument: a JSON file with `energies`, and either a `device` by name with its `sizes`, which Kwant
builds itself, or the `hamiltonian` and `leads` of a lattice problem.
Prints each energy's table of transmissions and the seconds taken, building included, as JSON.
"""

import json
import math
import multiprocessing
import sys
import time
import warnings

warnings.simplefilter("ignore")

import kwant
import kwant.solvers.mumps
import numpy as np

SLACK = 1e-6


def roughness(site: kwant.builder.Site) -> float:
    x, y = site.pos
    return 0.1 * math.sin(1.3 * x * y + 0.7 * x * x)


def strip(lattice: kwant.lattice.Polyatomic, length: float, width: float, field: float = 0) -> kwant.Builder:
    """A rough strip between two clean leads along x."""

    def hopping(end: kwant.builder.Site, start: kwant.builder.Site) -> complex:
        return -np.exp(1j * np.pi * field * (end.pos[0] - start.pos[0]) * (end.pos[1] + start.pos[1]))

    def across(position: tuple[float, float]) -> bool:
        return -SLACK <= position[1] <= width + SLACK

    symmetry = kwant.TranslationalSymmetry((-1, 0))
    if len(lattice.sublattices) > 1:
        # An upright cell, so that attaching the leads adds no sites.
        for sublattice in lattice.sublattices:
            symmetry.add_site_family(sublattice, other_vectors=[(-1, 2)])
    device, lead = kwant.Builder(), kwant.Builder(symmetry)
    for site in lattice.shape(lambda position: across(position) and -SLACK <= position[0] <= length + SLACK, (0, 0))():
        device[site] = roughness(site)
    lead[lattice.shape(across, (0, 0))] = 0
    for part in (device, lead):
        part[lattice.neighbors()] = hopping if field else -1
    device.attach_lead(lead)
    device.attach_lead(lead.reversed())
    return device


def number(value: float | dict[str, float]) -> complex:
    return complex(value.get("re", 0), value.get("im", 0)) if isinstance(value, dict) else value


def from_matrices(hamiltonian: dict, leads: list[dict]) -> kwant.Builder:
    """Each lead's first cell is one site of the device."""
    orbital, device = kwant.lattice.chain(name="device", norbs=1), kwant.Builder()
    device[(orbital(i) for i in range(hamiltonian["size"]))] = 0
    for row, column, value in hamiltonian["entries"]:
        device[orbital(row) if row == column else (orbital(row), orbital(column))] = number(value)
    for index, given in enumerate(leads):
        cell, hopping = (np.array([[number(value) for value in row] for row in given[name]]) for name in ("cell", "hopping"))
        cells, lead = kwant.lattice.chain(name=f"lead {index}", norbs=len(cell)), kwant.Builder(kwant.TranslationalSymmetry((1,)))
        device[cells(0)] = lead[cells(0)] = cell
        lead[cells(1), cells(0)] = hopping
        columns: dict[int, np.ndarray] = {}
        for row, column, value in given["coupling"]:
            columns.setdefault(column, np.zeros((len(cell), 1), complex))[row] = number(value)
        for column, values in columns.items():
            device[cells(0), orbital(column)] = values
        device.leads.append(kwant.builder.BuilderLead(lead, [cells(0)]))
    return device


def table(energy: float) -> list[list[float]]:
    matrix, leads = kwant.solvers.mumps.smatrix(system, energy, check_hermiticity=False), range(len(system.leads))
    return [[matrix.transmission(to, source) for source in leads] for to in leads]


if __name__ == "__main__":
    with open(sys.argv[1]) as file:
        job = json.load(file)
    # The fastest settings found; they take a third off the time of the defaults.
    kwant.solvers.mumps.options(ordering="amf", nrhs=32, sparse_rhs=True)
    started = time.perf_counter()
    if "device" in job:
        lattices = {"square": kwant.lattice.square, "honeycomb": kwant.lattice.honeycomb}
        system = strip(lattices[job["device"]](norbs=1), *job["sizes"]).finalized()
    else:
        system = from_matrices(job["hamiltonian"], job["leads"]).finalized()
    with multiprocessing.get_context("fork").Pool(2) as pool:
        tables = pool.map(table, job["energies"], chunksize=1)
    print(json.dumps({"tables": tables, "seconds": time.perf_counter() - started}))
