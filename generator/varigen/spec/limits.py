"""How much a spec may hold. Each limit is far above real use and keeps a refusal quick."""

FILE_BYTES = 4_000_000
LINES = 125_000
NESTING = 32
"""Levels of lists and mappings."""
VALUES = 250_000
"""Keys and values in a file, with every alias written out."""
BRACKETS = 50_000
"""Brackets within lists and mappings that are written on a line."""

TABLE_ENTRIES = 120_000
TABLE_FORMULAS = 2_000
"""Weights of a table that are more than a plain number or fraction."""
ENTRIES = 200
"""Entries of any other list or mapping: parameters, examples, methods, steps."""

NAME_LENGTH = 80
FORMULA_LENGTH = 8_000
FORMULA_NESTING = 50
FORMULA_STEPS = 3_000_000
"""Calls and returns while one formula is built or the examples are chosen."""
LITERAL_LENGTH = 400
"""Characters of one number as typed."""
DIGITS = 4_000
"""Digits of an exact number, typed or computed."""
ARGUMENT = 1e300
"""The size of a constant argument or exponent."""
ORDER = 100
"""The constant order of polygamma, expint and zeta, which sympy writes out term by term."""
EXTREMUM_ARGUMENTS = 16
"""Arguments of one min or max, which sympy compares pair by pair."""
