"""Only the server that forks a local cluster's workers imports this. It loads what their tasks need."""

import gc
import os
from importlib import import_module

os.environ["OPENBLAS_NUM_THREADS"] = "1"
gc.disable()
for name in (
    "distributed",
    "asrnorm.runtime.batches",
    "asrnorm.normalize.two_pass",
    "asrnorm.normalize.training",
    "asrnorm.steps",
):
    import_module(name)
import_module("asrnorm.runtime.digest").package_digest()
gc.freeze()  # the collector would otherwise write to every page that the workers share
gc.enable()
