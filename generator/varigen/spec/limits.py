"""How much a spec may hold. Each limit is far above real use and keeps a refusal quick."""

FILE_BYTES = 4_000_000
LINES = 120_000
NESTING = 32
"""Levels of lists and mappings."""
VALUES = 250_000
"""Keys and values in a file, with every alias written out."""
BRACKETS = 50_000
"""Brackets within lists and mappings that are written on a line."""

TABLE_ENTRIES = 120_000
TABLE_FORMULAS = 500
"""Weights of a table that are more than a plain number or fraction."""
PARAMETERS = 64
ENTRIES = 200
"""Entries of any other list or mapping: examples, methods, steps."""

NAME_LENGTH = 80
FORMULA_LENGTH = 8_000
FORMULA_NESTING = 50
CALLS = 800_000
"""Python calls while a spec's formulas are built and its examples are chosen."""
SECONDS = 3.0
"""Processor time for the same; ten times what the largest spec of the catalogue takes."""
STAGE_SECONDS = 180
"""Processor time to derive a spec, and again to verify it."""
LITERAL_LENGTH = 400
"""Characters of one number as typed."""
DIGITS = 4_000
"""Digits of an exact number, typed or computed."""
ARGUMENT = 1e300
"""The size of a constant argument or exponent."""
EXPONENT = 1e15
"""The size of a constant exponent of a variable or a parameter."""
ORDER = 100
"""The constant order of polygamma, expint and zeta, which sympy writes out term by term."""
BESSEL_ORDER = 100_000
EXTREMUM_ARGUMENTS = 16
"""Arguments of one min or max, which sympy compares pair by pair."""
