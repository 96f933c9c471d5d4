"""Write a density in YAML; get a correct, very fast numpy sampler."""
