"""Random processes: event times, Markov chains, linear series and Gaussian paths."""
