"""A reader for each corpus or layout. `asrnorm.corpus.layouts` chooses among them."""
