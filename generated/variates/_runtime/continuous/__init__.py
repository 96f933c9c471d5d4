"""The numerical machinery for any density, from its log kernel alone."""
