description: The frequency at which a black body radiates its energy.
parameters:
  scale: {constraint: scale > 0, default: 1, description: "kT/h, or kT for photon energies."}
support: [0, inf]
pdf: 15/(pi**4*scale)*(x/scale)**3/(exp(x/scale) - 1)
examples:
  - {scale: 2}
equivalents:
  note: scipy's `planck` is another law, a geometric one.
