# yaml-language-server: $schema=../../study.schema.json
# The test of Xu, Kwok and Wang: one octant of a hollow sphere with radii 9 and 11, and a known temperature.
# Change `refine` or `method` and watch relativeL2Error. `npm run examples` writes the model.
models: [models/octant.xml]
discretization: { degree: 3, refine: 4 }
method: lookup
physics:
  type: heat
  exact: sin(x)*sin(y)*sin(z) * (x^2 + y^2 + z^2 - 121) * (x^2 + y^2 + z^2 - 81)
  # Minus the Laplacian of the exact temperature.
  source: >
    sin(x)*sin(y)*sin(z) * (3*(x^2 + y^2 + z^2 - 121)*(x^2 + y^2 + z^2 - 81) - 20*(x^2 + y^2 + z^2) + 1212)
    - 8*(x^2 + y^2 + z^2 - 101) * (x*cos(x)*sin(y)*sin(z) + y*sin(x)*cos(y)*sin(z) + z*sin(x)*sin(y)*cos(z))
boundary:
  - { on: all, temperature: 0 }
