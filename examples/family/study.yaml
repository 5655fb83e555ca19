# yaml-language-server: $schema=../../study.schema.json
# Eight figures of 16 cubic patches stand on a hot plate, in cool air. `npm run examples` writes the models.
models: [models/*.xml]
discretization: { degree: 3, refine: 2 }
physics:
  type: heat
  conductivity: 200
boundary:
  - { on: all, convection: { coefficient: 25, ambient: 20 } }
  - { on: [{ patch: 0, side: v0 }, { patch: 1, side: v0 }], temperature: 80 } # the soles
