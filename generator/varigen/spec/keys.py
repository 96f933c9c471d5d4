"""Every key of the spec language: the one table behind both validation and the JSON Schema."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

FORMAT = 1

_FOR_DENSITIES = ("bisection", "newton", "ratio_of_uniforms")
_FOR_MASSES = ("linear_search", "binary_search", "guide_table", "alias", "alias_walker")
GENERAL_METHODS = (
    *("inversion", "numerical_inversion", "rejection", "composition", "convolution"),
    *("transform", "table", *_FOR_DENSITIES, *_FOR_MASSES),
)
"""Any other key under `methods` is a recipe."""

Shape = dict[str, Any]
"""A fragment of JSON Schema."""


@dataclass(frozen=True)
class Key:
    shape: Shape
    description: str


Keys = Mapping[str, Key]


def section(name: str) -> Shape:
    return {"$ref": f"#/$defs/{name}"}


def either(*shapes: Shape) -> Shape:
    return {"anyOf": list(shapes)}


def list_of(shape: Shape) -> Shape:
    return {"type": "array", "items": shape}


def some(shape: Shape) -> Shape:
    return either(shape, list_of(shape))


def mapping_of(shape: Shape) -> Shape:
    return {"type": "object", "additionalProperties": shape}


TEXT: Shape = {"type": "string"}
NOTHING: Shape = {"type": "null"}
FORMULA: Shape = {"type": ["string", "number"]}
VALUE: Shape = {"type": ["string", "number", "array"]}
CONDITION = some({"type": ["string", "boolean"]})
INTERVAL = either(TEXT, {**list_of(FORMULA), "minItems": 2, "maxItems": 2})

HEADER = {
    "format": Key({"const": FORMAT}, "The version of the spec language."),
    "kind": Key(TEXT, "The kind of law; by default it follows from pdf, pmf or table."),
    "name": Key(TEXT, "The module's name; by default the file's stem."),
    "description": Key(TEXT, "One line, then as much as helps."),
    "parameters": Key(
        either(mapping_of(either(CONDITION, NOTHING, section("parameter"))), list_of(TEXT)),
        "Each name with its constraint, in the order of the arguments.",
    ),
    "constraints": Key(CONDITION, "Conditions on several parameters."),
    "method": Key(
        either({"enum": ["auto", *GENERAL_METHODS]}, TEXT), "The default method; by default auto."
    ),
    "examples": Key(some(mapping_of(VALUE)), "Parameter values at which the build verifies."),
    "references": Key(some(TEXT), "Sources, for the module's docstring."),
    "equivalents": Key(section("equivalents"), "The same law in other libraries."),
}
PARAMETER = {
    "constraint": Key(CONDITION, "A condition, or real, integer, positive, vector or matrix."),
    "integer": Key({"type": "boolean"}, "Whether only whole numbers are allowed."),
    "default": Key(VALUE, "The value when none is passed."),
    "description": Key(TEXT, "What the parameter means."),
}
EQUIVALENTS = {
    "numpy": Key(TEXT, "The call of numpy's Generator."),
    "scipy": Key(TEXT, "The law in scipy.stats."),
    "note": Key(TEXT, "Any difference in parameters or support."),
}

DENSITY_FORMULAS = {
    "pdf": Key(FORMULA, "The density; it need not be normalised."),
    "logpdf": Key(FORMULA, "The logarithm of the density; it need not be normalised."),
    "hazard": Key(FORMULA, "The hazard rate, pdf/sf."),
}
MASS_FORMULAS = {
    "pmf": Key(FORMULA, "The mass of a whole number; it need not be normalised."),
    "logpmf": Key(FORMULA, "The logarithm of the mass; it need not be normalised."),
}
CUMULATIVE_FORMULAS = {
    "cdf": Key(FORMULA, "The distribution function, from 0 to 1 over the support."),
    "sf": Key(FORMULA, "The survival function, 1 - cdf."),
}
_TRUNCATE = Key(INTERVAL, "Keep only the mass in this interval.")
_METHODS = {
    **mapping_of(section("algorithm")),
    "properties": {
        **{name: either(NOTHING, section("options")) for name in GENERAL_METHODS},
        "rejection": either(NOTHING, section("rejection")),
        "convolution": section("convolution"),
        "composition": either(NOTHING, section("algorithm")),
        "transform": section("algorithm"),
    },
}
UNIVARIATE = {
    **HEADER,
    "variable": Key(TEXT, "The variable's name; by default x, or k for a pmf."),
    "support": Key(INTERVAL, "Where the law lives, as in [0, inf]; the ends may use parameters."),
    **DENSITY_FORMULAS,
    **MASS_FORMULAS,
    **CUMULATIVE_FORMULAS,
    "ppf": Key(FORMULA, "The quantile function, in u."),
    "truncate": _TRUNCATE,
    "methods": Key(_METHODS, "Options of general methods, and named recipes."),
}
TABLE = {
    **HEADER,
    "table": Key(mapping_of(FORMULA), "Each value, a number or a label, with its weight."),
    "weights": Key(VALUE, "The vector parameter that holds the weights, or a list of them."),
    "values": Key(VALUE, "The vector parameter that holds the values, or a list of them."),
    "truncate": _TRUNCATE,
}

OPTIONS = {
    "description": Key(TEXT, "One line on the method."),
    "when": Key(CONDITION, "The parameter values for which it is valid."),
    "cost": Key(FORMULA, "Nanoseconds a draw, to overrule the estimate by which auto chooses."),
}
REJECTION = {
    **OPTIONS,
    "proposal": Key(either(TEXT, section("proposal")), "A call of another spec, or {pdf: ...}."),
    "constant": Key(FORMULA, "A bound on the ratio of the normalised densities; it is checked."),
}
PROPOSAL = {
    "pdf": Key(FORMULA, "An unnormalised density on the law's own support."),
    "pmf": Key(FORMULA, "An unnormalised mass on the law's own support."),
}
_DRAW = Key(mapping_of(TEXT), "Random values: uniform, sign, integers(low, high) or a spec.")
_LET = Key(mapping_of(FORMULA), "Intermediate values, in order.")
CONVOLUTION = {
    **OPTIONS,
    "of": Key(some(TEXT), "The law of one term, or a list of laws whose sum is one term."),
    "draw": _DRAW,
    "term": Key(FORMULA, "One term, as a formula in the draws."),
    "terms": Key(FORMULA, "How many independent terms are added; by default one."),
}
LOOP = {
    "start": Key(mapping_of(FORMULA), "The state before the first pass."),
    "draw": _DRAW,
    "let": _LET,
    "update": Key(mapping_of(FORMULA), "The next state, all at once from the old one."),
    "until": Key(CONDITION, "The condition on the state that ends the loop; tested first."),
}
STEPS = {
    "setup": Key(mapping_of(FORMULA), "Values that depend on the parameters alone."),
    "draw": _DRAW,
    "loop": Key(section("loop"), "State that is updated until a condition holds."),
    "let": _LET,
    "require": Key(CONDITION, "A trial that fails this is rejected outright."),
    "squeeze": Key(CONDITION, "A trial that passes this is accepted without the full test."),
    "accept": Key(CONDITION, "The full acceptance test."),
    "return": Key(some(FORMULA), "The result, or a list of two results a trial."),
    "of": Key(TEXT, "Short for drawing from this law and returning the draw."),
    "parts": Key(list_of(section("part")), "A mixture: recipes, each with a weight."),
}
CASE = {"description": OPTIONS["description"], "when": OPTIONS["when"], **STEPS}
PART = {
    "description": OPTIONS["description"],
    "weight": Key(FORMULA, "The part's share of the mass."),
    **{name: key for name, key in STEPS.items() if name != "parts"},
}
ALGORITHM = {
    **OPTIONS,
    "approximate": Key(FORMULA, "The Kolmogorov distance of a method that is not exact."),
    **STEPS,
    "cases": Key(list_of(section("case")), "Recipes with their own `when`; the first fit is used."),
}

SECTIONS: dict[str, Keys] = {
    "parameter": PARAMETER,
    "equivalents": EQUIVALENTS,
    "options": OPTIONS,
    "rejection": REJECTION,
    "proposal": PROPOSAL,
    "convolution": CONVOLUTION,
    "algorithm": ALGORITHM,
    "case": CASE,
    "part": PART,
    "loop": LOOP,
}
"""The nested mappings, under the names by which `section` refers to them."""
