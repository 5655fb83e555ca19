# Cacti that stand in cool ground and warm air. `npm run examples` writes the surfaces, the template and the anchors.
models: [models/*.obj]
template: models/template.mesh
fit: { degree: 2, elements: 4 }
physics:
  type: heat
  conductivity: 0.6
boundary:
  - { on: all, convection: { coefficient: 10, ambient: 40 } }
  - { on: { patch: 0, side: w0 }, temperature: 20 }
