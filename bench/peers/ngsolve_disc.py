"""A dielectric disc of radius 1 in vacuum, TM, by NGSolve's curved high-order elements and a radial PML.

Arguments: `scattering`, the threads, the index, the wavenumber, and x and y of each probe; or `resonances`, the
threads, the index, and the window's real and imaginary bounds.
Prints the answer and the median seconds, from geometry to answer, of each candidate setting, as JSON.
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry


@dataclass(frozen=True)
class Settings:
    order: int
    curving: int
    inner_size: float
    pml_size: float
    gap: float
    # At the depth s into the PML, the radius is 1 + gap + stretch s (1 + growth (s / thickness)²).
    thickness: float
    stretch: complex
    growth: float
    dirichlet: bool
    # The degree of the quadrature less twice the order.
    quadrature: int
    # ArnoldiSolver's Krylov space has 2 eigenvalues + 1 vectors.
    eigenvalues: int = 0
    shift: complex = 0


# The fastest that reach the rows' accuracy in a random local search over every field, of about 900 and 2,700 settings.
# Slower, or no faster: mesh.SetPML, quadrilaterals, UMFPACK, PARDISO, full storage, scattering without condensation,
# and Arnoldi's method (plain or in blocks of two) on the condensed matrix.
SCATTERING = [
    Settings(11, 8, 0.119, 0.246, 0.1, 0.088, 1.6 + 1.8j, 1.5, False, -2),
    Settings(11, 7, 0.119, 0.246, 0.1, 0.083, 1.4 + 2.9j, 1.0, True, -1),
]
RESONANCES = [
    Settings(11, 9, 0.703, 0.807, 0, 0.401, 2.6 + 3.2j, 0.7, True, -1, 19, 4.35),
    Settings(11, 9, 0.703, 0.854, 0, 0.436, 2.5 + 3.1j, 0.7, True, -2, 20, 4.32 - 0.1j),
    Settings(11, 9, 0.703, 0.854, 0, 0.436, 2.5 + 3.1j, 0.7, True, -2, 21, 4.32 - 0.1j),
]

Solver = Callable[[Settings], tuple[np.ndarray, int]]


def discretise(settings: Settings) -> ng.FESpace:
    gap = [("gap", 1 + settings.gap)] if settings.gap > 0 else []
    rings = [("disc", 1.0), *gap, ("pml", 1 + settings.gap + settings.thickness)]
    geometry = SplineGeometry()
    for domain, (name, radius) in enumerate(rings, 1):
        beyond, size = (0, settings.pml_size) if name == "pml" else (domain + 1, settings.inner_size)
        geometry.AddCircle((0, 0), radius, leftdomain=domain, rightdomain=beyond, bc=name, maxh=size)
        geometry.SetMaterial(domain, name)
        geometry.SetDomainMaxH(domain, size)
    mesh = ng.Mesh(geometry.GenerateMesh(curvaturesafety=0.5, grading=0.9))
    mesh.Curve(settings.curving)
    wall = "pml" if settings.dirichlet else ""
    return ng.H1(mesh, order=settings.order, complex=True, dirichlet=wall, low_order_space=False)


def integrands(space: ng.FESpace, settings: Settings, index: float) -> list[tuple[str, ng.CF, ng.CF]]:
    """Each region with its stiffness and mass. Those of the interior stay real, which is quicker to assemble."""
    u, v = space.TnT()
    # A plain complex factor would make NGSolve print a warning for each element.
    start, stretch = 1 + settings.gap, ng.ParameterC(settings.stretch)
    r = ng.sqrt(ng.x * ng.x + ng.y * ng.y)
    graded = settings.growth / settings.thickness**2 * (r - start) * (r - start)
    hoop = (start + stretch * (r - start) * (1 + graded)) / r
    radial = stretch * (1 + 3 * graded)
    normal = ng.CF((ng.x, ng.y)) / r
    tensor = radial / hoop * ng.Id(2) + (hoop / radial - radial / hoop) * ng.OuterProduct(normal, normal)
    return [
        ("disc|gap", ng.grad(u) * ng.grad(v), space.mesh.MaterialCF({"disc": index**2}, default=1) * u * v),
        ("pml", (tensor.Compile() * ng.grad(u)) * ng.grad(v), (hoop * radial).Compile() * u * v),
    ]


def assemble(space: ng.FESpace, terms: dict[str, ng.CF], bonus: int, condense: bool = False) -> ng.BilinearForm:
    form = ng.BilinearForm(space, symmetric=True, symmetric_storage=True, condense=condense)
    for region, integrand in terms.items():
        form += integrand * ng.dx(region, bonus_intorder=bonus)
    return form.Assemble()


def scatter(index: float, numbers: list[float], settings: Settings) -> tuple[np.ndarray, int]:
    """The total field at the probes, from -Δu - k² n² u = k² (n² - 1) exp(ikx) for the scattered one."""
    k, x, y = numbers[0], np.array(numbers[1::2]), np.array(numbers[2::2])
    space = discretise(settings)
    terms = {region: stiffness - k * k * mass for region, stiffness, mass in integrands(space, settings, index)}
    a = assemble(space, terms, settings.quadrature, condense=True)
    drive = k * k * (index**2 - 1) * ng.exp(ng.ParameterC(1j * k) * ng.x)
    source = ng.LinearForm(drive * space.TestFunction() * ng.dx("disc")).Assemble().vec
    scattered = ng.GridFunction(space)
    source.data += a.harmonic_extension_trans * source
    scattered.vec.data = a.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky") * source
    scattered.vec.data += a.harmonic_extension * scattered.vec
    scattered.vec.data += a.inner_solve * source
    return scattered(space.mesh(x, y)).ravel() + np.exp(1j * k * x), space.ndof


def resonate(index: float, window: list[float], settings: Settings) -> tuple[np.ndarray, int]:
    """The wavenumbers in the window, by rising real part."""
    space = discretise(settings)
    parts = integrands(space, settings, index)
    # NGSolve lowers the degree of the quadrature by two for a product of gradients.
    stiffness = assemble(space, {region: term for region, term, _ in parts}, settings.quadrature + 2).mat
    mass = assemble(space, {region: term for region, _, term in parts}, settings.quadrature).mat
    modes = [mass.CreateColVector() for _ in range(settings.eigenvalues)]
    squares = ng.ArnoldiSolver(stiffness, mass, space.FreeDofs(), modes, settings.shift**2, inverse="sparsecholesky")
    k = np.sqrt(np.array(squares))
    left, right, bottom, top = window
    return np.sort(k[(left <= k.real) & (k.real <= right) & (bottom <= k.imag) & (k.imag <= top)]), space.ndof


def measure(solver: Solver, settings: Settings, threads: int, runs: int) -> dict[str, object]:
    ng.SetNumThreads(threads)
    seconds = []
    with ng.TaskManager() if threads > 1 else nullcontext():
        solver(settings)
        for _ in range(runs):
            started = time.perf_counter()
            values, unknowns = solver(settings)
            seconds.append(time.perf_counter() - started)
    return {
        "values": [{"re": value.real, "im": value.imag} for value in values],
        "seconds": statistics.median(seconds),
        "order": settings.order,
        "unknowns": unknowns,
        "threads": threads,
    }


if __name__ == "__main__":
    problems = {"scattering": (scatter, SCATTERING, 3), "resonances": (resonate, RESONANCES, 7)}
    solve, candidates, runs = problems[sys.argv[1]]
    threads, (index, *numbers) = int(sys.argv[2]), map(float, sys.argv[3:])
    ng.ngsglobals.msg_level = 0
    ng.SetHeapSize(50_000_000)
    solver = partial(solve, index, numbers)
    print(json.dumps([measure(solver, each, count, runs) for count in {1, threads} for each in candidates]))
