"""Text files, tables, lexicons, and the spelling of words."""
