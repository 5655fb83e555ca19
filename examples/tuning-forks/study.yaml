# yaml-language-server: $schema=../../study.schema.json
# Three steel tuning forks from STEP files, held at the foot of the stem. `npm run examples` writes them.
#   isofleet run study.yaml --out results
# The note is the mode in which the tines swing against each other. See it in ParaView with Warp By Vector.
models: [models/*.step]
units: { length: mm }
physics: { type: modes, material: steel, count: 5 }
# For forks that hang free, give `boundary: []`.
boundary:
  - { on: { region: "z < 1e-3" }, displacement: 0 }
