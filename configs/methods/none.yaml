# The baseline: no warp.
none: {}
