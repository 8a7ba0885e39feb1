"""`python -m asrnorm`."""

from asrnorm.cli import command

if __name__ == "__main__":  # a cluster's processes import this module too
    command()
