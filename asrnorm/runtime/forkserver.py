"""The process from which a local cluster's workers are forked, so that all of them import only once."""

import signal
import sys
from multiprocessing import forkserver, resource_tracker

# Elsewhere, system libraries do not survive a fork.
START_METHOD = "forkserver" if sys.platform == "linux" else "spawn"


def start_forkserver() -> None:
    """Returns at once, while the server imports. It ends with this process."""
    if START_METHOD != "forkserver":
        return
    forkserver.set_forkserver_preload(["asrnorm.cli.preload"])
    resource_tracker.ensure_running()  # first, since that lets Ctrl-C through again
    # The server inherits the mask, and so prints no traceback for a Ctrl-C amid its imports.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        forkserver.ensure_running()
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
