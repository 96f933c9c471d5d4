"""Speed beside numpy, MKL and scipy. Run `python -m benchmarks` at the top of the checkout."""
