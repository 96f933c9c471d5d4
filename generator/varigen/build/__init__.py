"""From spec files to an importable package."""
