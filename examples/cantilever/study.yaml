# yaml-language-server: $schema=../../study.schema.json
# Five beams of equal weight, 200 mm long, which taper more and more. `npm run examples` writes the model.
#   isofleet run study.yaml --out results
# Beam theory has the straight one sag by 0.581 mm, with 15 MPa on top at mid-span.
models: [models/beam.xml]
units: { length: mm }
parameters: { taper: { from: 0, to: 0.8, step: 0.2 } }
shape:
  displacement: { z: taper * z * (1 - x / 100) }
physics: { type: elasticity, material: aluminium-6061 }
boundary:
  - { on: { where: "x < 1e-6" }, displacement: 0 }
  - { on: { where: "x > 199.999" }, force: [0, 0, -100] } # newtons
measures:
  probes: { top: [100, 0, 10] }
  faces: { wall: { where: "x < 1e-6" } }
