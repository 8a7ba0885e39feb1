"""Where work is done and kept: threads, clusters, and the cache of finished stages."""
