"""The module of a law that is given by formulas, and the numba twins of its recipes."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from varigen.emit.block import function_body
from varigen.emit.kernel import KernelRecipe
from varigen.emit.printer import NumpyPrinter, Unprintable
from varigen.emit.recipe import NumpyRecipe, parts_of
from varigen.emit.render import render
from varigen.emit.scope import Scope
from varigen.emit.signature import Signature
from varigen.emit.steps import Definition, as_tuple, listed
from varigen.emit.text import plain
from varigen.methods.cost import is_nested, recipe_cost
from varigen.plan import Function, Library, MethodPlan, Plan
from varigen.spec.model import Recipe, UnivariateSpec
from varigen.symbolic.standard import StandardForm
from varigen.walk import symbols_in

_FORMULAS = {
    "log_kernel": "The logarithm of the {density} of {z}, up to a constant.",
    "log_area": "The logarithm of the kernel's {total}.",
    "cdf": "The probability of {z} or less.",
    "sf": "The probability of more than {z}.",
    "ppf": "The {z} at which the cdf reaches {u}.",
    "isf": "The {z} beyond which probability {u} is left.",
}


def emit(plan: Plan, library: Library, module: str) -> dict[str, str]:
    """The text of each file, by its path in the package."""
    writer = _Writer(plan, library)
    files = {f"{module}.py": writer.module(module)}
    if writer.kernels:
        files[f"_kernels/{module}.py"] = render(
            "kernels.py.jinja", spec=plan.spec, scope=writer.kernel_scope, kernels=writer.kernels
        )
    return files


class _Writer:
    def __init__(self, plan: Plan, library: Library) -> None:
        assert isinstance(plan.spec, UnivariateSpec)
        self.plan, self.spec = plan, plan.spec
        self.form: StandardForm = plan.details.form
        recipes = [method.recipes for method in plan.methods]
        taken = {symbol.name for symbol in symbols_in((recipes, self.spec.symbols))}
        taken |= {"_law", "_standardise", "_FAMILY", *(f"_{name}" for name in _FORMULAS)}
        self.scope = Scope(library, taken)
        self.kernel_scope = Scope(library, taken, depth=2)
        self.definitions: list[Definition] = []
        self.kernels: list[Definition] = []

    def module(self, module: str) -> str:
        formulas = self._formulas()
        routes = [route for method in self.plan.methods for route in self._routes(method)]
        names = self.scope.local_names()
        return render(
            self.plan.template,
            plan=self.plan,
            spec=self.spec,
            form=self.form,
            module=module,
            scope=self.scope,
            signature=Signature(self.spec, self.scope),
            standard=self._standard(),
            formulas=formulas,
            definitions=self.definitions,
            routes=routes,
            ranges=self._ranges(),
            plain=plain,
            point=self._point_name(),
            level=names.fresh("u"),
            reused=names.fresh("reused"),
        )

    def _point_name(self) -> str:
        usual = "k" if self.spec.discrete else "x"
        return self.spec.variable.name if usual in map(str, self.spec.symbols) else usual

    def _standard(self) -> str:
        printer, form = NumpyPrinter(), self.form
        parts = [f"support={as_tuple([printer(end) for end in self.spec.bounds])}"]
        if form.location != 0 or form.scale != 1:
            parts.append(f"span=({printer(form.low)}, {printer(form.high)})")
            parts += [f"location={printer(form.location)}"] * (form.location != 0)
            parts += [f"scale={printer(form.scale)}"] * (form.scale != 1)
        parts += [f"shapes={as_tuple(form.shapes)}"] * bool(form.shapes)
        return listed(parts)

    def _formulas(self) -> list[str]:
        form = self.form
        words = {
            "z": form.variable,
            "u": form.level,
            "density": "mass" if self.spec.discrete else "density",
            "total": "sum" if self.spec.discrete else "integral",
        }
        first = {"log_area": (), "ppf": (form.level,), "isf": (form.level,)}
        present = [name for name in _FORMULAS if getattr(form, name) is not None]
        for name in present:
            arguments = (*first.get(name, (form.variable,)), *form.shapes)
            doc = _FORMULAS[name].format(**words)
            self._function(Function(f"_{name}", arguments, getattr(form, name), doc))
        return present

    def _function(self, function: Function) -> None:
        kind = self.scope.runtime("types", "Values")
        arguments = tuple(f"{symbol}: {kind}" for symbol in function.arguments)
        varying = set(function.arguments) - set(self.spec.symbols)
        body = tuple(function_body(function, varying))
        self.definitions.append(Definition(function.name, arguments, kind, body, function.doc))

    def _routes(self, method: MethodPlan) -> list[str]:
        """Emit a method's code, and give the arguments of a `Route` for each of its ranges."""
        for function in method.functions:
            self._function(function)
        if method.name == "inversion" and self.form.ppf is not None:
            return [f'"inversion", cost={method.cost:.0f}']
        routes, cost = [], 0.0
        for number, recipe in enumerate(method.recipes, 1):
            several = len(method.recipes) > 1
            name = self.scope.names.fresh(f"_{method.name}" + f"_{number}" * several)
            doc = method.summary if number == 1 else f"Method {method.name}, in its next range."
            doc += f"\n\nFor {plain(recipe.when)}." * (several and recipe.when != sp.true)
            self._recipe(name, recipe, doc)
            parts = [repr(method.name), name]
            if method.automatic and method.distance is None:
                # `auto` tries the cheapest first, and a case must not overtake an earlier one.
                cost = max(cost, method.cost or recipe_cost(recipe, method.acceptance))
                parts.append(f"cost={cost:.0f}")
            # Out of a recipe's range a general method goes on numerically, so it needs no words.
            parts += self._condition(recipe.when)[: 1 if method.general else None]
            routes.append(listed(parts + ["nested=True"] * is_nested(recipe)))
        return routes

    def _ranges(self) -> list[str]:
        """The arguments of a `Route` for each general method that the spec confines."""
        general = [method.name for method in self.plan.methods if method.general]
        return [
            listed([repr(name), *self._condition(options.when)])
            for name, options in self.spec.methods.items()
            if name in general and options.when != sp.true
        ]

    def _condition(self, when: sp.Basic) -> list[str]:
        if when == sp.true:
            return []
        test = f"lambda {listed(self.spec.symbols)}: {NumpyPrinter()(when)}"
        return [f"when={test}", f"needs={plain(when)!r}"]

    def _recipe(self, name: str, recipe: Recipe, doc: str) -> None:
        parts = parts_of(recipe)
        part_names = [self.scope.names.fresh(f"{name}_part_{n + 1}") for n in range(len(parts))]
        definition = NumpyRecipe(recipe, self.spec, self.scope).definition(name, doc, part_names)
        if self._twin(name, recipe):
            definition = replace(definition, decorator=self.scope.runtime("recipes", "compilable"))
        self.definitions.append(definition)
        for part_name, part in zip(part_names, parts, strict=True):
            self._recipe(part_name, part, "")

    def _twin(self, name: str, recipe: Recipe) -> bool:
        writer = KernelRecipe(recipe, self.spec, self.kernel_scope)
        try:
            twin = writer.definitions(name) if writer.pays else []
        except Unprintable:
            return False
        self.kernels += twin
        return bool(twin)
