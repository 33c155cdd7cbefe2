"""A dielectric ball of radius 1 in vacuum, by NGSolve's curved edge elements and a radial PML.

Arguments: the threads, the index, the wavenumber that is timed, and further wavenumbers that check the settings.
Prints the extinction cross sections, the median seconds from geometry to answer, and the peak memory, as JSON.
"""

import json
import resource
import statistics
import sys
import time
from contextlib import nullcontext
from dataclasses import dataclass

import ngsolve as ng
from netgen.csg import CSGeometry, Pnt, Sphere


@dataclass(frozen=True)
class Settings:
    order: int
    first_kind: bool
    curving: int
    # Cells per radius of curvature.
    safety: float
    # At the depth s into the PML, the radius is 1 + stretch s (1 + growth (s / thickness)²).
    thickness: float
    stretch: complex
    growth: float
    dirichlet: bool
    # The degree of the quadrature less twice the order.
    quadrature: int
    inverse: str = "sparsecholesky"


BEST = Settings(3, False, 3, 0.7, 0.6, 1 + 2j, 0.5, True, 0)


def discretise(settings: Settings) -> ng.FESpace:
    ball, outer = Sphere(Pnt(0, 0, 0), 1), Sphere(Pnt(0, 0, 0), 1 + settings.thickness).bc("outer")
    geometry = CSGeometry()
    geometry.Add(ball.mat("ball"))
    geometry.Add((outer - ball).mat("pml"))
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=10, curvaturesafety=settings.safety, grading=0.9, optsteps3d=1))
    mesh.Curve(settings.curving)
    wall = "outer" if settings.dirichlet else ""
    return ng.HCurl(mesh, order=settings.order, type1=settings.first_kind, complex=True, dirichlet=wall)


def extinction(index: float, k: float, settings: Settings) -> tuple[float, int]:
    """From curl curl E - k² n² E = k² (n² - 1) exp(ikz) x for the scattered field, and the optical theorem."""
    space = discretise(settings)
    u, v = space.TnT()
    r = ng.sqrt(ng.x * ng.x + ng.y * ng.y + ng.z * ng.z)
    stretch, graded = ng.ParameterC(settings.stretch), settings.growth / settings.thickness**2 * (r - 1) * (r - 1)
    hoop, radial = (1 + stretch * (r - 1) * (1 + graded)) / r, stretch * (1 + 3 * graded)
    normal = ng.CF((ng.x, ng.y, ng.z)) / r

    def tensor(across: ng.CF, along: ng.CF) -> ng.CF:
        return (across * ng.Id(3) + (along - across) * ng.OuterProduct(normal, normal)).Compile()

    stiffness, mass = tensor(1 / radial, radial / (hoop * hoop)), tensor(k * k * radial, k * k * hoop * hoop / radial)
    a = ng.BilinearForm(space, symmetric=True, symmetric_storage=True, condense=True)
    a += (ng.curl(u) * ng.curl(v) - (k * index) ** 2 * u * v) * ng.dx("ball", bonus_intorder=settings.quadrature)
    a += ((stiffness * ng.curl(u)) * ng.curl(v) - (mass * u) * v) * ng.dx("pml", bonus_intorder=settings.quadrature)
    a.Assemble()
    contrast, wave = k * k * (index**2 - 1), ng.exp(ng.ParameterC(1j * k) * ng.z)
    drive = ng.LinearForm(contrast * wave * v[0] * ng.dx("ball", bonus_intorder=2)).Assemble().vec
    source, scattered = drive.CreateVector(), drive.CreateVector()
    source.data = drive + a.harmonic_extension_trans * drive
    scattered.data = a.mat.Inverse(space.FreeDofs(True), inverse=settings.inverse) * source
    scattered.data += a.harmonic_extension * scattered
    scattered.data += a.inner_solve * source
    return float((drive.FV().NumPy().conj() @ scattered.FV().NumPy()).imag / k), space.ndof


def measure(index: float, wavenumbers: list[float], threads: int) -> dict[str, object]:
    ng.SetNumThreads(threads)
    seconds = []
    with ng.TaskManager() if threads > 1 else nullcontext():
        values, unknowns = zip(*(extinction(index, k, BEST) for k in wavenumbers), strict=True)
        for _ in range(3):
            started = time.perf_counter()
            extinction(index, wavenumbers[0], BEST)
            seconds.append(time.perf_counter() - started)
    return {
        "values": values,
        "seconds": statistics.median(seconds),
        "order": BEST.order,
        "unknowns": unknowns[0],
        "threads": threads,
        "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
    }


if __name__ == "__main__":
    ng.ngsglobals.msg_level = 0
    ng.SetHeapSize(50_000_000)
    index, *wavenumbers = map(float, sys.argv[2:])
    print(json.dumps([measure(index, wavenumbers, count) for count in sorted({1, int(sys.argv[1])})]))
