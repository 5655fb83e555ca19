"""Solves problems with known solutions through the command line, and samples each .vtu with VTK."""
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPolyData, vtkUnstructuredGrid
from vtkmodules.vtkFiltersCore import vtkProbeFilter
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

PROBES = 500
# Relative errors. VTK measures a cell's volume with flat faces between its nodes.
LIMITS = {"temperature": 1e-3, "heatFlux": 1e-2, "volume": 5e-3}


class Case(NamedTuple):
    name: str
    model: str
    physics: dict
    volume: float
    points: np.ndarray
    temperature: np.ndarray
    flux: np.ndarray


def g2_patch(net: list[tuple[float, float, float, float]]) -> str:
    """One triquadratic rational element, from x, y, z and a weight for each control point."""
    rows = "".join(f"{w * x} {w * y} {w * z} {w}\n" for x, y, z, w in net)
    return "700 1 0 0\n3 1\n" + "3 3\n0 0 0 1 1 1\n" * 3 + rows


def sphere(name: str, sign: int) -> Case:
    """An octant of a hollow sphere, with a collapsed face and a conductivity that varies. `sign` mirrors it."""
    arc = [(1, 0, 1), (1, 1, 0.5**0.5), (0, 1, 1)]
    net = [(sign * r * s * c, r * s * d, r * h, a * b) for r in (1, 1.5, 2) for s, h, a in arc for c, d, b in arc]
    random = np.random.default_rng(1)
    directions = random.uniform(0.02, 1, (PROBES, 3))
    directions[:20, :2] *= 0.05  # Close to the collapsed face.
    directions[:20, 2] = 1
    directions *= [sign, 1, 1] / np.linalg.norm(directions, axis=1, keepdims=True)
    points = directions * random.uniform(1.01, 1.99, (PROBES, 1))
    x, y, z = points.T
    gradient = np.stack([np.cos(x) * np.exp(y), np.sin(x) * np.exp(y), 2 * z], axis=1)
    physics = {"conductivity": "1 + z", "source": "-2 - 4*z", "exact": "sin(x)*exp(y) + z^2"}
    temperature = np.sin(x) * np.exp(y) + z**2
    return Case(name, g2_patch(net), physics, 7 * np.pi / 6, points, temperature, -(1 + z)[:, None] * gradient)


def layers() -> Case:
    """Two bent blocks of different conductivity that meet at x = 0. One is the other's mirror image."""
    steps = (0, 0.5, 1)
    model = "".join(
        g2_patch([(sign * u, v + 0.3 * (u == 1), w, 1) for w in steps for v in steps for u in steps])
        for sign in (-1, 1)
    )
    points = np.random.default_rng(2).uniform([-0.99, 0.01, 0.01], 0.99, (PROBES, 3))
    points[:20, 0] *= 0.01  # Close to the interface, where the flux along it jumps.
    points[:, 1] += 0.3 * points[:, 0] ** 2
    x, y, z = points.T
    k = np.where(x < 0, 1, 4)
    wave = np.exp(y) * np.cos(z)
    flux = -np.stack([wave, x * wave + k, -x * np.exp(y) * np.sin(z)], axis=1)
    physics = {"conductivity": [1, 4], "exact": "(x < 0 ? x : x/4)*exp(y)*cos(z) + y"}
    return Case("layers", model, physics, 2, points, x / k * wave + y, flux)


def solve(case: Case, folder: Path) -> vtkUnstructuredGrid:
    (folder / f"{case.name}.g2").write_text(case.model)
    study = {
        "models": [f"{case.name}.g2"],
        "discretization": {"degree": 3, "refine": 3},
        "physics": {"type": "heat", **case.physics},
        "boundary": [{"on": "all", "temperature": case.physics["exact"]}],
    }
    (folder / "study.json").write_text(json.dumps(study))
    command = ["node", "dist/cli/main.js", "run", folder / "study.json", "--out", folder / "out"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(folder / "out" / f"{case.name}.vtu"))
    reader.Update()
    if reader.GetOutput().GetNumberOfCells() == 0:
        sys.exit(f"vtk: {case.name}: VTK read no cells")
    return reader.GetOutput()


def probe(grid: vtkUnstructuredGrid, points: np.ndarray) -> dict[str, np.ndarray]:
    places = vtkPolyData()
    places.SetPoints(vtkPoints())
    places.GetPoints().SetData(numpy_to_vtk(points, deep=True))
    sampler = vtkProbeFilter()
    sampler.SetInputData(places)
    sampler.SetSourceData(grid)
    sampler.Update()
    data = sampler.GetOutput().GetPointData()
    return {name: vtk_to_numpy(data.GetArray(name)) for name in ("vtkValidPointMask", "temperature", "heatFlux")}


def signed_volume(grid: vtkUnstructuredGrid) -> float:
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    return vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Volume")).sum()


def passes(case: Case) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        grid = solve(case, Path(folder))
    found = probe(grid, case.points)
    errors = {
        "temperature": abs(found["temperature"] - case.temperature).max() / np.ptp(case.temperature),
        "heatFlux": abs(found["heatFlux"] - case.flux).max() / abs(case.flux).max(),
        "volume": abs(signed_volume(grid) / case.volume - 1),
    }
    inside = np.count_nonzero(found["vtkValidPointMask"])
    good = inside == PROBES and all(errors[name] <= limit for name, limit in LIMITS.items())
    figures = ", ".join(f"{name} {error:.1e}" for name, error in errors.items())
    print(f"vtk: {case.name} {'passed' if good else 'FAILED'}: found {inside} of {PROBES} points; errors: {figures}")
    return good


if __name__ == "__main__":
    results = [passes(case) for case in (sphere("sphere", 1), sphere("mirrored-sphere", -1), layers())]
    sys.exit(0 if all(results) else 1)
