# yaml-language-server: $schema=../../study.schema.json
# Every combination of a fin height, an air flow and a power: 36 cases.
#   isofleet run sweep.yaml --out sweep
models: [models/sink-20.xml, models/sink-50.xml]
parameters:
  tall: { from: 0, to: 1, count: 6 }
  air: [20, 60]
  watts: [10, 30, 50] # changes only the load, so these cases share a matrix
shape:
  blend: tall # 0 is the first model and 1 the second
discretization: { degree: 2, refine: 2 }
physics: { type: heat, conductivity: 200 }
boundary:
  - { on: all, convection: { coefficient: air, ambient: 20 } }
  - { on: { where: "z < 1e-6" }, flux: watts / 0.04^2 }
measures:
  faces: { base: { where: "z < 1e-6" } }
gradients: [meanTemperature] # by `tall`, in each row, and as a field in each .vtu
