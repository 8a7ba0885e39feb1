"""`python -m asrnorm`."""

from asrnorm.cli import main

raise SystemExit(main())
