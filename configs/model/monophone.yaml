# Three states for each phone, whatever its neighbours.
kind: monophone
