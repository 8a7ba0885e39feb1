"""From samples to cepstra, under any warp."""
