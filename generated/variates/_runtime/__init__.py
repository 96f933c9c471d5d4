"""Plain numpy code that every built package carries as its `_runtime`."""
