import os

# Two workers with a BLAS pool each would only get in each other's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
