"""From a plan to the text of a module: printers write the mathematics, templates the structure."""
