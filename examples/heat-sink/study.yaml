# yaml-language-server: $schema=../../study.schema.json
# A family of heat sinks with fins of four heights, in metres, watts and degrees Celsius.
#   isofleet run study.yaml --out results

# Files, folders or patterns: G+Smo XML, GeoPDEs text, MFEM NURBS or GoTools g2.
models: [models/*.xml]

# Raise the splines to this degree, then halve every knot span this many times.
discretization: { degree: 3, refine: 2 }

physics:
  type: heat
  conductivity: 200 # a number, an expression in x, y and z, or a list with one a patch
  source: 0

# Later entries win, and faces that none names are insulated. `isofleet inspect models/sink-20.xml` lists the faces.
boundary:
  - { on: all, convection: { coefficient: 60, ambient: 20 } }
  - { on: { where: "z < 1e-6" }, flux: 30000 } # into the body; or a fixed `temperature: 80`

# Found on the first model, and then followed from member to member.
measures:
  probes: { tip: [0.002, 0.02, 0.025] }
  faces: { base: { where: "z < 1e-6" } }

output:
  fields: true # a .vtu file for ParaView and a spline solution for each model
  report: true # report.html
