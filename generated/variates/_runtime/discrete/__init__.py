"""Laws on the integers and finite tables: their sums, and samplers for them."""
