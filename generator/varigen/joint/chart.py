"""Map a region whose bounds depend on earlier variables onto a box."""

from __future__ import annotations

import random
from dataclasses import dataclass, replace

import numpy as np
import sympy as sp

from varigen.spec.model import Formula
from varigen.spec.vectors.joint import JointSpec
from varigen.symbolic.domain import Domain
from varigen.symbolic.kernel import without_constants
from varigen.symbolic.placement import Placement
from varigen.symbolic.probes import parameter_domain
from varigen.symbolic.rewrite import stable_log

_MOST_POINTS = 1_200


@dataclass(frozen=True)
class Chart:
    """A spec's region, with the box that `runtime/vectors/model.py` maps onto it."""

    spec: JointSpec
    domains: tuple[Domain, ...]
    """Those of the parameters with none of the variables, with one, and so on."""
    placements: tuple[Placement, ...]
    box: Domain

    @classmethod
    def of(cls, spec: JointSpec) -> Chart:
        fixed = [i for i in range(len(spec.supports)) if not is_moving(spec, i)]
        rooms = (
            Formula(spec.supports[i].low < spec.supports[i].high, "", spec.place) for i in fixed
        )
        domains = [parameter_domain(replace(spec, constraints=(*spec.constraints, *rooms)))]
        box, placements = domains[0], []
        for index, (variable, support) in enumerate(
            zip(spec.variables, spec.supports, strict=True)
        ):
            ends = support.low, support.high
            placement = Placement(variable, variable, sp.S.Zero, sp.S.One, domains[-1])
            if is_moving(spec, index):
                placement = onto_fixed_ends(spec, variable, *ends, domains[-1])
                ends = fixed_ends(*ends)
            placements.append(placement)
            box = spanning(box, placement.z, *ends)
            domains.append(spanning(domains[-1], variable, support.low, support.high))
        return cls(spec, tuple(domains), tuple(placements), box)

    @property
    def coordinates(self) -> tuple[sp.Symbol, ...]:
        return tuple(placement.z for placement in self.placements)

    def formula(self, expr: sp.Expr) -> sp.Expr:
        """A formula in the variables as one on the box."""
        for placement in reversed(self.placements):
            expr = placement.formula(expr)
        return expr

    def log_kernel(self, density: sp.Expr, count: int) -> sp.Expr:
        """The log density on the box of the first `count` variables, up to a constant."""
        density = self.formula(density * sp.Mul(*(p.scale for p in self.placements[:count])))
        constant, kernel = density.as_independent(*self.coordinates, as_Add=False)
        anything = sp.Dummy(positive=True)
        sign = without_constants(constant * anything, anything, self.box)[1] / anything
        return stable_log(sign * kernel, self.box)

    def signs(self, density: sp.Expr | None) -> list[tuple[sp.Expr, str]]:
        """What has to be nowhere negative and is not proved so, each with a complaint."""
        doubts = [
            (placement.scale, f"the ends of {placement.x} cross or are undefined")
            for placement in self.placements
        ]
        doubts += [(density, "the density is negative or undefined")] if density is not None else []
        found = [(self._doubtful(self.formula(expr)), cause) for expr, cause in doubts]
        return [(expr, cause) for expr, cause in found if expr != 1]

    def _doubtful(self, expr: sp.Expr) -> sp.Expr:
        """Without the factors of known sign, whose underflow could hide that of the others."""
        factors = (part for part in sp.Mul.make_args(expr) if not isinstance(part, sp.exp))
        return sp.Mul(*(self.box.sign(factor) or factor for factor in factors))


def is_moving(spec: JointSpec, index: int) -> bool:
    support = spec.supports[index]
    return bool(sp.Tuple(support.low, support.high).has(*spec.variables))


def fixed_ends(low: sp.Expr, high: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    if low.is_infinite:
        return low, sp.S.Zero
    return sp.S.Zero, high if high.is_infinite else sp.S.One


def onto_fixed_ends(
    spec: JointSpec, variable: sp.Symbol, low: sp.Expr, high: sp.Expr, domain: Domain
) -> Placement:
    """As a share of its interval, or as an offset from the one end that is finite."""
    endless = low.is_infinite or high.is_infinite
    name = fresh(spec, f"{variable.name.rstrip('_')}_{'offset' if endless else 'share'}")
    z = sp.Symbol(name, **{"negative" if low.is_infinite else "positive": True})
    location = high if low.is_infinite else low
    return Placement(variable, z, location, sp.S.One if endless else high - low, domain)


def fresh(spec: JointSpec, name: str) -> str:
    while name in {symbol.name for symbol in (*spec.symbols, *spec.variables)}:
        name += "_"
    return name


def spanning(domain: Domain, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Domain:
    """`Domain.spanning`, thinned so that the points do not multiply with each variable."""
    wider = domain.spanning(variable, low, high)
    if wider.size <= _MOST_POINTS:
        return wider
    return wider.take(np.array(sorted(random.Random(0).sample(range(wider.size), _MOST_POINTS))))
