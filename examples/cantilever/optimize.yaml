# yaml-language-server: $schema=../../study.schema.json
# The stiffest beam that the same amount of metal can make. Under a given load, that is the one with the least energy.
#   isofleet optimize optimize.yaml --out best
# By beam theory no profile has less than 0.593 of the straight beam's energy.
models: [models/beam.xml]
units: { length: mm }
parameters: { root: 0, middle: 0, tip: 0 }
shape:
  # Each parameter deepens one of the three cross-sections of control points.
  displacement: { z: "z * (x < 50 ? root : x < 150 ? middle : tip)" }
optimize:
  objective: energy
  parameters:
    root: { from: -0.9, to: 1 }
    middle: { from: -0.9, to: 1 }
    tip: { from: -0.9, to: 1 }
  volume: keep
physics: { type: elasticity, material: aluminium-6061 }
boundary:
  - { on: { where: "x < 1e-6" }, displacement: 0 }
  - { on: { where: "x > 199.999" }, force: [0, 0, -100] } # newtons
