"""The methods that the runtime sets up for any law, from its log kernel alone."""

from __future__ import annotations

from varigen.plan import MethodPlan

_CONTINUOUS = {
    "table": "Rectangles of equal area under the density, and rejection for what they leave.",
    "numerical_inversion": "A piecewise polynomial inverse of the cdf, good to 1e-10 in u.",
    "bisection": "Solves cdf(x) = u by bisection.",
    "newton": "Solves cdf(x) = u by safeguarded Newton steps.",
}
_DISCRETE = {
    "table": "Sixteen bits index a table of values; what it leaves is drawn exactly.",
    "numerical_inversion": "The least k at which the summed weights reach u.",
    "binary_search": "Halves the table of cumulative weights.",
    "guide_table": "Starts the search of the cumulative weights from an index.",
    "alias": "An alias table, set up in linear time from two lists.",
    "alias_walker": "An alias table, set up as Walker did.",
}


def plans(discrete: bool) -> list[MethodPlan]:
    return [
        MethodPlan(name=name, derivation="numeric", summary=summary, general=True)
        for name, summary in (_DISCRETE if discrete else _CONTINUOUS).items()
    ]
