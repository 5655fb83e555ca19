# yaml-language-server: $schema=../../study.schema.json
# Six extruded heat sinks with 6 to 16 fins, straight from STEP files. `npm run examples` writes them.
#   isofleet run study.yaml --out results

# STEP, IGES, STL, OBJ, PLY or OFF. The parts need have nothing in common.
models: [models/*.step]

# The unit of the coordinates below and of lengths in the results. All else is SI.
units: { length: mm }

physics: { type: heat, material: aluminium-6061 }

# Later entries win. `isofleet inspect models/fins-06.step` lists the faces, which a number or a colour selects too.
boundary:
  - { on: all, convection: { coefficient: 25, ambient: 20 } }
  - { on: { region: "z < 1e-3 and abs(x) < 5 and abs(y) < 5" }, power: 5 } # a chip of 10 mm by 10 mm, in watts

rank: { by: maxTemperature }
