#!/usr/bin/env bash
# VTK's own reader must open our .vtu files and probe the exact solution. Run from the root of a built checkout.
set -euo pipefail

venv=.ci/cache/vtk
if ! "$venv/bin/python" -c "import numpy, vtkmodules.vtkIOXML" 2>/dev/null; then
  python3 -m venv --clear "$venv"
  "$venv/bin/python" -m pip install --quiet "vtk>=9.3,<10" numpy
fi
"$venv/bin/python" .ci/checks/vtk_probe.py
