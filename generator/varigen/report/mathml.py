"""Typeset formulas in MathML Core, which browsers show without scripts or downloads.

sympy's own printer writes its text unescaped, and decimal constants as long fractions.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from decimal import Context, Decimal
from itertools import islice

import sympy as sp
from markupsafe import Markup, escape

from varigen import functions
from varigen.emit.text import plain

_MOST_PARTS = 400
_ATOMS = {sp.pi: "π", sp.E: "e", sp.oo: "∞", sp.EulerGamma: "γ", sp.nan: "undefined"}
_RELATIONS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_FENCES = {"Abs": "||", "floor": "⌊⌋", "ceiling": "⌈⌉", "Tuple": "[]"}
_LETTERS = {"gamma": "Γ", "loggamma": "log Γ", "beta": "B", "betaln": "log B", "zeta": "ζ"}
_LETTERS |= {"ndtr": "Φ", "log_ndtr": "log Φ", "Min": "min", "Max": "max", "Mod": "mod"}
_SUBSCRIPTED = {f"bessel{letter}": letter.upper() for letter in "ijky"}
_SUBSCRIPTED |= {"log_besseli": "log I", "log_besselk": "log K", "expint": "E", "polygamma": "ψ"}
_GAP = '<mspace width="0.17em"></mspace>'


class Between(sp.Basic):
    """A variable between two ends."""


def typeset(expr: sp.Basic) -> Markup:
    """A formula as MathML; one too large to take in at a glance, as text."""
    if next(islice(sp.preorder_traversal(expr), _MOST_PARTS, None), None) is not None:
        return Markup("<code>{}</code>").format(plain(expr))
    shown = sp.sympify(expr, strict=True).replace(_is_only_for_floats, functions.Defined.unfold)
    return Markup(f'<math displaystyle="true">{_print(shown)}</math>')


def _is_only_for_floats(part: sp.Basic) -> bool:
    return type(part).__name__ in ("xlogy", "xlog1py", "log_expm1", "log1mexp", "log_cosh")


def _leaf(tag: str, text: object) -> str:
    return f"<{tag}>{escape(text)}</{tag}>"


def _node(tag: str, *children: str) -> str:
    return f"<{tag}>{''.join(children)}</{tag}>"


def _row(*children: str) -> str:
    return _node("mrow", *children)


def _sign(text: str) -> str:
    return _leaf("mo", text)


def _fenced(inner: str, fences: str = "()") -> str:
    stretchy = "true" if re.search("<m(frac|table|underover|subsup|sqrt)", inner) else "false"
    left, right = (f'<mo stretchy="{stretchy}" lspace="0" rspace="0">{f}</mo>' for f in fences)
    return _row(left, inner, right)


def _listed(parts: Iterable[sp.Basic]) -> str:
    return _row(_sign(",").join(map(_print, parts)))


def _print(expr: sp.Basic) -> str:
    if expr.is_Symbol:
        return _symbol(expr.name)
    if expr in _ATOMS:
        return _leaf("mi", _ATOMS[expr])
    if expr.is_Add:
        return _sum(expr)
    if (expr.is_Mul or expr.is_Number) and expr.as_coeff_Mul()[0].is_extended_negative:
        return _row(_sign("−"), _factor(_negated(expr)))
    if expr.is_Number:
        return _number(expr)
    if expr.is_Mul or expr.is_Pow and expr.exp.is_Number and expr.exp < 0:
        return _product(expr)
    if expr.is_Pow:
        return _power(*expr.args)
    if isinstance(expr, sp.Piecewise):
        return _cases(expr)
    if isinstance(expr, sp.Integral | sp.Sum) and len(expr.limits[-1]) == 3:
        return _accumulation(expr)
    return _condition(expr) or _function(type(expr).__name__, expr)


def _symbol(name: str) -> str:
    found = re.fullmatch(r"(.+?)(?:_?([0-9]+)|_([^_]{1,4}))?_?", name)
    stem, index = (found[1], found[2] or found[3]) if found else (name, None)
    with suppress(KeyError):
        if len(stem) > 1 and stem[1:].islower():
            case = "CAPITAL" if stem[0].isupper() else "SMALL"
            stem = unicodedata.lookup(f"GREEK {case} LETTER {stem.replace('ambda', 'amda')}")
    letter = _leaf("mi", stem) if len(stem) == 1 else f'<mi class="word">{escape(stem)}</mi>'
    return _node("msub", letter, _leaf("mi", index)) if index else letter


def _is_fraction(number: sp.Expr) -> bool:
    """1/3 and 3/8 are written as fractions, and 0.0331 as it was typed."""
    if not number.is_Rational or number.q == 1 or max(number.p, number.q) >= 10**6:
        return False
    return number.q < 10 or 10**20 % number.q != 0


def _number(number: sp.Expr) -> str:
    if _is_fraction(number):
        return _node("mfrac", _leaf("mn", number.p), _leaf("mn", number.q))
    value = Decimal(str(number.evalf(15))).normalize(Context(prec=12))
    if -5 <= value.adjusted() < 9:
        return _leaf("mn", f"{value:f}")
    mantissa = value.scaleb(-value.adjusted())
    power = _node("msup", _leaf("mn", 10), _print(sp.Integer(value.adjusted())))
    return power if mantissa == 1 else _row(_leaf("mn", f"{mantissa:f}"), _sign("×"), power)


def _negated(expr: sp.Expr) -> sp.Expr:
    coefficient, factors = expr.as_coeff_mul(rational=False)
    return sp.Mul(*[-coefficient] * (coefficient != -1), *factors, evaluate=False)


def _sum(expr: sp.Add) -> str:
    terms = [
        (term.as_coeff_Mul()[0].is_extended_negative, term) for term in expr.as_ordered_terms()
    ]
    first, *rest = (pair for pair in sorted(terms, key=lambda pair: bool(pair[0])))
    signed = (
        _sign("−") + _factor(_negated(term)) if negative else _sign("+") + _factor(term)
        for negative, term in rest
    )
    return _row(_print(first[1]), *signed)


def _factor(expr: sp.Expr) -> str:
    return _fenced(_print(expr)) if expr.is_Add else _print(expr)


def _product(expr: sp.Expr) -> str:
    above: list[sp.Expr] = []
    below: list[sp.Expr] = []
    for factor in sorted(sp.Mul.make_args(expr), key=_place_in_product):
        if _is_fraction(factor):
            above += [sp.Integer(factor.p)] * (factor.p != 1)
            below.append(sp.Integer(factor.q))
        elif factor.is_Pow and factor.exp.is_Number and factor.exp < 0:
            base, exponent = factor.args
            below.append(base if exponent == -1 else sp.Pow(base, -exponent, evaluate=False))
        elif factor != 1:
            above.append(factor)
    if not below:
        return _side_by_side(above)
    sides = (_print(side[0]) if len(side) == 1 else _side_by_side(side) for side in (above, below))
    return _node("mfrac", *sides)


def _place_in_product(factor: sp.Expr) -> tuple[object, ...]:
    base = factor.base if factor.is_Pow else factor
    return not factor.is_Number, not factor.is_number, not base.is_Atom, base.is_Function, str(base)


def _side_by_side(factors: list[sp.Expr]) -> str:
    parts: list[str] = []
    after_word = False
    for factor in factors or [sp.S.One]:
        base = factor.base if factor.is_Pow and factor.exp != sp.S.Half else factor
        negative = factor.as_coeff_Mul()[0].is_extended_negative
        parts += [_sign("⋅") if base.is_Number or after_word and base.is_Symbol else _GAP] * bool(
            parts
        )
        after_word = factor.is_Symbol and "word" in _print(factor)
        parts.append(_fenced(_print(factor)) if negative else _factor(factor))
    return _row(*parts)


def _operand(expr: sp.Expr) -> str:
    """What a power or a factorial sign follows."""
    is_word = expr.is_Symbol or expr in _ATOMS or expr.is_Integer and 0 <= expr < 10**9
    is_call = expr.is_Function and not isinstance(expr, sp.exp | sp.factorial | sp.Piecewise)
    return _print(expr) if is_word or is_call else _fenced(_print(expr))


def _power(base: sp.Expr, exponent: sp.Expr) -> str:
    if exponent == sp.S.Half:
        return _node("msqrt", _print(base))
    if _is_fraction(exponent) and exponent > 0:
        return _node("msup", _operand(base), _leaf("mn", exponent))
    return _node("msup", _operand(base), _print(exponent))


def _cases(expr: sp.Piecewise) -> str:
    def row(value: sp.Expr, condition: sp.Basic) -> str:
        otherwise = condition == sp.true
        when = (
            _leaf("mtext", "otherwise")
            if otherwise
            else _leaf("mtext", "if\xa0") + _print(condition)
        )
        return _node("mtr", _node("mtd", _print(value)), _node("mtd", when))

    return _row(_sign("{"), _node("mtable", *(row(*pair) for pair in expr.args)))


def _accumulation(expr: sp.Integral | sp.Sum) -> str:
    *inner, (variable, low, high) = expr.limits
    body = _factor(expr.func(expr.function, *inner) if inner else expr.function)
    if isinstance(expr, sp.Sum):
        start = _row(_print(variable), _sign("="), _print(low))
        return _row(_node("munderover", _sign("∑"), start, _print(high)), body)
    sign = _node("msubsup", _sign("∫"), _print(low), _print(high))
    return _row(sign, body, _GAP, _leaf("mtext", "d"), _print(variable))


def _condition(expr: sp.Basic) -> str | None:
    if expr.is_Relational:
        sign = _RELATIONS.get(expr.rel_op, expr.rel_op)
        return _row(_print(expr.lhs), _sign(sign), _print(expr.rhs))
    if isinstance(expr, Between):
        low, variable, high = expr.args
        left, right = (_sign("<" if end.is_infinite else "≤") for end in (low, high))
        return _row(_print(low), left, _print(variable), right, _print(high))
    if not isinstance(expr, sp.And | sp.Or):
        return None
    if isinstance(expr, sp.And) and (chain := _chain(expr.args)):
        return chain
    parts = (_print(part) if part.is_Relational else _fenced(_print(part)) for part in expr.args)
    return _row(_leaf("mtext", f"\xa0{type(expr).__name__.lower()}\xa0").join(parts))


def _chain(links: tuple[sp.Basic, ...]) -> str | None:
    """Two comparisons as one, like 0 < p ≤ 1."""
    if len(links) == 2 and all(isinstance(link, sp.Lt | sp.Le | sp.Gt | sp.Ge) for link in links):
        for pair in (links, links[::-1]):
            if pair[0].gts == pair[1].lts:
                left, right = (_sign("≤" if "=" in link.rel_op else "<") for link in pair)
                low, middle, high = map(_print, (pair[0].lts, pair[0].gts, pair[1].gts))
                return _row(low, left, middle, right, high)
    return None


def _function(name: str, expr: sp.Basic) -> str:
    arguments = expr.args
    if name in _FENCES:
        return _fenced(_listed(arguments), _FENCES[name])
    if not arguments:
        return _leaf("mtext", expr)
    if name == "exp" and sp.count_ops(arguments[0]) < 3 and sp.denom(arguments[0]) == 1:
        return _node("msup", _leaf("mi", "e"), _print(arguments[0]))
    if name == "factorial":
        return _row(_operand(arguments[0]), '<mo lspace="0" rspace="0">!</mo>')
    if name == "binomial":
        return _fenced(f'<mfrac linethickness="0">{"".join(map(_print, arguments))}</mfrac>')
    head = _leaf("mtext", _LETTERS.get(name) or _SUBSCRIPTED.get(name, name))
    if name in _SUBSCRIPTED:
        head, arguments = _node("msub", head, _print(arguments[0])), arguments[1:]
    elif name == "hyper":
        head, arguments = (
            _leaf("mtext", f"hyp{len(expr.ap)}f{len(expr.bq)}"),
            (*expr.ap, *expr.bq, expr.argument),
        )
    return _row(head, _fenced(_listed(arguments)))
