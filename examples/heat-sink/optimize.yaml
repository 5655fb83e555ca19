# yaml-language-server: $schema=../../study.schema.json
# The coolest heat sink that the same amount of metal can make.
#   isofleet optimize optimize.yaml --out best
models: [models/sink-20.xml]
parameters: { rise: 0, flare: 0, taper: 0, thin: 0 }
shape:
  # The fins stand on a plate 5 mm thick, and their middles are 12 mm apart, the first at x = 2 mm.
  displacement:
    x: -taper * max(0, z - 0.005) / 0.02 * (x - 0.002 - 0.012 * round((x - 0.002) / 0.012))
    y: flare * max(0, z - 0.005) / 0.02 * (y - 0.02)
    z: rise * max(0, z - 0.005) - thin * min(z, 0.005)
optimize:
  objective: meanTemperature
  parameters:
    rise: { from: -0.5, to: 1.5 }
    flare: { from: -0.5, to: 0.5 }
    taper: { from: 0, to: 0.8 }
    thin: { from: 0, to: 0.4 }
  volume: keep
discretization: { degree: 2, refine: 2 }
physics: { type: heat, conductivity: 200 }
boundary:
  - { on: all, convection: { coefficient: 60, ambient: 20 } }
  - { on: { where: "z < 1e-6" }, flux: 30000 }
