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
from itertools import combinations

import ngsolve as ng
import numpy as np
from netgen import meshing


@dataclass(frozen=True)
class Settings:
    order: int
    first_kind: bool
    curving: int
    # The prisms across the PML, and whether each is cut into three tetrahedra.
    layers: int
    cut: bool
    # At the depth s into the PML, the radius is 1 + stretch s (1 + growth (s / thickness)²).
    thickness: float
    stretch: complex
    growth: float
    dirichlet: bool
    # The degree of the quadrature less twice the order.
    quadrature: int


# The fastest found that reach the row's accuracy. Prisms are slower to assemble, and a lower order or curving misses.
BEST = Settings(5, True, 6, 1, True, 0.6, 1.1 + 1.3j, 1.4, True, -1)


def icosahedron(settings: Settings) -> ng.Mesh:
    """20 tetrahedra under layers of prisms. Netgen would take longer to mesh two spheres than this takes to solve."""
    golden = (1 + 5**0.5) / 2
    corners = np.array([np.roll([0, a, b * golden], turn) for turn in range(3) for a in (1, -1) for b in (1, -1)])
    corners /= np.linalg.norm(corners[0])
    faces = [f for f in combinations(range(12), 3) if all(corners[a] @ corners[b] > 0 for a, b in combinations(f, 2))]
    radii = np.linspace(1, 1 + settings.thickness, settings.layers + 1)
    draft = meshing.Mesh(dim=3)
    points = np.vstack([np.zeros(3), *(radius * corners for radius in radii)])
    draft.AddPoints(points)
    ball, pml, outer = (draft.AddRegion(name, dim=dim) for name, dim in (("ball", 3), ("pml", 3), ("outer", 2)))

    def add(region: int, cell: list[int]) -> None:
        if np.linalg.det(points[cell[1:4]] - points[cell[0]]) > 0:
            cell = [cell[i] for i in (1, 0, 2, 4, 3, 5) if i < len(cell)]
        draft.Add(meshing.Element3D(region, [vertex + 1 for vertex in cell]))

    for face in faces:
        column = [1 + 12 * layer + corner for layer in range(len(radii)) for corner in face]
        add(ball, [*column[:3], 0])
        for first in range(0, 3 * settings.layers, 1 if settings.cut else 3):
            add(pml, column[first : first + (4 if settings.cut else 6)])
        draft.Add(meshing.Element2D(outer, [vertex + 1 for vertex in column[-3:]]))
    mesh = ng.Mesh(draft)
    level = ng.GridFunction(ng.H1(mesh))
    level.vec.FV().NumPy()[:] = [0, *np.repeat(radii, 12)]
    x = ng.CF((ng.x, ng.y, ng.z))
    scale = mesh.MaterialCF({"ball": 1 / ng.sqrt(1 - level * level + x * x), "pml": level / ng.Norm(x)})
    shift = ng.GridFunction(ng.VectorH1(mesh, order=settings.curving))
    shift.Set((scale - 1) * x)
    mesh.SetDeformation(shift)
    return mesh


def discretise(settings: Settings) -> ng.FESpace:
    mesh, wall = icosahedron(settings), "outer" if settings.dirichlet else ""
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
    scattered.data = a.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky") * source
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
