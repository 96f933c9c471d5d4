"""The algebra: from a spec's formula to its standard form and its closed forms."""
