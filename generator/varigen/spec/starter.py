"""The spec with which `varigen new` starts an author off."""

from __future__ import annotations

from varigen.errors import Place
from varigen.spec.keys import FORMAT
from varigen.spec.names import module_name

_STARTER = """\
# Build it with: varigen build {name}.yaml --out mine
# The module is then mine.{module}. Only `support` and one formula are required.
format: {format}
description: One line on the law, then as much as helps.

# Each name with its constraint: a condition, `real` or `integer`.
parameters:
  shape: shape > 0
  scale: {{constraint: scale > 0, default: 1, description: The unit of x.}}

# The ends may be infinite and may use parameters.
support: [0, inf]

# The formula need not be normalised. Instead of pdf, or beside it, give logpdf, cdf, sf or
# hazard. For whole numbers give pmf or logpmf, in k.
pdf: (x/scale)**(shape - 1)*exp(-(x/scale)**2)

# The module's default method; `varigen explain {name}.yaml` lists those that apply.
method: auto

# The build verifies every method at these values.
examples:
  - {{shape: 2.5, scale: 2}}
  - {{shape: 0.7}}
"""


def starter(name: str) -> str:
    """A commented spec that builds as it stands."""
    module = module_name(name, Place(name))
    return _STARTER.format(name=" ".join(name.split()), module=module, format=FORMAT)
