"""One file a method: whether it applies to a spec, why not, and its plan."""
