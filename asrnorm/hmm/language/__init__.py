"""Grammars and n-grams, all as one kind of automaton."""
