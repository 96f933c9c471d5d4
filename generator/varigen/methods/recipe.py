"""The methods that a spec writes out: recipes, transforms, mixtures and convolutions."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from varigen.emit.names import Names
from varigen.plan import MethodPlan
from varigen.runtime.recipes import MOST_PASSES
from varigen.spec.model import Algorithm, Convolution, Loop, Recipe, UnivariateSpec
from varigen.walk import symbols_in

_SUMMARIES = {
    "transform": "A function of other draws.",
    "composition": "Picks one of the spec's parts by weight, and draws from it.",
    "convolution": "A sum of independent draws.",
}


def plan(spec: UnivariateSpec, name: str, options: Algorithm | Convolution) -> MethodPlan:
    summary = " ".join(options.description.split()) or _SUMMARIES.get(name, "The spec's recipe.")
    cases = options.cases if isinstance(options, Algorithm) else (_sum(spec, options),)
    stated = options.approximate if isinstance(options, Algorithm) else None
    if stated:
        summary += f" Approximate: its cdf is within {stated.text} of the law's."
    return MethodPlan(
        name=name,
        derivation="given",
        summary=summary,
        recipes=tuple(_within(case, sp.And(options.when, case.when)) for case in cases),
        cost=options.cost,
        # A sum's time grows with its terms, so it is `auto`'s choice only if the spec prices it.
        automatic=options.cost is not None or isinstance(options, Algorithm) or options.terms == 1,
        distance=stated.expr if stated else None,
    )


def _within(case: Recipe, when: sp.Basic) -> Recipe:
    """The case for a range, without the choices in its set-up that the range settles."""
    known: dict[sp.Basic, sp.Basic] = {}
    for condition in sp.And.make_args(when):
        if isinstance(condition, sp.Rel):
            known |= {condition: sp.true, condition.negated: sp.false}
    setup = tuple((symbol, value.xreplace(known)) for symbol, value in case.setup)
    return replace(case, when=when, setup=setup)


def _sum(spec: UnivariateSpec, options: Convolution) -> Recipe:
    terms = options.terms
    if terms == 1:
        return Recipe(draws=options.draws, results=(options.term,))
    names = Names(symbols_in((spec.symbols, options)))
    total, left = (sp.Symbol(names.fresh(name), real=True) for name in ("total", "terms_left"))
    loop = Loop(
        start=((total, sp.S.Zero), (left, terms)),
        draws=options.draws,
        update=((total, total + options.term), (left, left - 1)),
        until=left <= 0,
    )
    when = sp.And(sp.Eq(terms, sp.floor(terms)), terms < MOST_PASSES)
    return Recipe(when=when, loop=loop, results=(total,))
