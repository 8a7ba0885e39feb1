"""What is refused for its size, before the memory or the disk is taken. docs/own-corpus.md states these."""

UTTERANCE_S = 3600
RECORDING_S = 24 * 3600
SAMPLES_AT_ONCE = 2**29  # over all channels: of an utterance, and of a shorten-coded file, which is decoded whole
RECORDING_SAMPLES = 2**33
RATES_HZ = (1000, 384_000)
COMMAND_BYTES = 2**30

TEXT_BYTES = 2**29  # after unpacking
LINES = 10_000_000
LINE_CHARACTERS = 1_000_000
WORKBOOK_BYTES = 2**28  # after unpacking
MODEL_WORDS = 2_000_000
NESTING = 8  # of alternatives in NIST's references
AGE_YEARS = 120

UNPACKED_BYTES = 2**37
UNPACKED_RATIO = 100  # to the archive's own size; speech packs to about a half
UNPACKED_BYTES_AT_ANY_RATIO = 2**28
UNPACKED_FILES = 2_000_000
