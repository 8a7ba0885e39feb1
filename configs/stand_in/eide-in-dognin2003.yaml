# The paper's own map, which its 4 kHz band can bear.
family: {knee_hz: null}
