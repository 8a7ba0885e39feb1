"""Settings: what they are, and how Hydra and a method's keys become them."""
