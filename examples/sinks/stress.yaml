# yaml-language-server: $schema=../../study.schema.json
# The stress that a hot chip causes in a heat sink. `npm run examples` writes the model.
#   isofleet run stress.yaml --out stress
models: [models/fins-06.step]
units: { length: mm }
physics: { type: thermoelasticity, material: aluminium-6061, referenceTemperature: 20 }
# Thermal and mechanical conditions replace each other separately, so the sliding faces are still cooled.
boundary:
  - { on: all, convection: { coefficient: 25, ambient: 20 } }
  - { on: { region: "z < 1e-3 and abs(x) < 5 and abs(y) < 5" }, power: 20 }
  # It lies in a corner, and slides on the floor and on two walls.
  - { on: [{ region: "z < 1e-3" }, { region: "y < -19.999" }, { region: "x < -19.999 and z < 4" }], symmetry: true }
measures:
  probes: { chip: [0, 0, 0] }
