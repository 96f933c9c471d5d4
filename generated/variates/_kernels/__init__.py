"""The recipes for numba, loaded only when it is used."""
