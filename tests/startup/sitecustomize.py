"""Read by each Python that the tests start: xdist's workers, commands, and the workers of clusters and launchers.

Imports, Numba and Hydra make millions of objects, which the collector would search again and again, and at the end.
"""

import atexit
import gc

gc.set_threshold(200_000, 10, 10)
atexit.register(gc.freeze)
