# Each target makes .venv and installs what it needs. PYTHON must be 3.11, 3.12 or 3.13.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint results calibration benchmarks

demo: .venv/has-package
	$(BIN)/asrnorm 'methods=[none,fixed,ls-ml,bs-ml]' out=runs/demo

# The tests start many processes, each of which would compile the source where Python writes no bytecode.
test: .venv/has-test
	$(BIN)/python -m compileall -q asrnorm
	$(BIN)/python -m pytest

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# These need the corpora: make results HILLENBRAND=DIR AN4=DIR SPEECHOCEAN=DIR. The benchmarks also need CMUDICT=FILE.
VOWELS = --hillenbrand "$(or $(HILLENBRAND),$(error Set HILLENBRAND to the corpus's folder))"
LETTERS = --an4 "$(or $(AN4),$(error Set AN4 to the corpus's folder))"
SENTENCES = --speechocean "$(or $(SPEECHOCEAN),$(error Set SPEECHOCEAN to the corpus's folder))"
WORDS = --cmudict "$(or $(CMUDICT),$(error Set CMUDICT to the file cmudict.dict))"

# About two hours on two cores. Stopped and started again, it goes on.
results: .venv/has-test
	$(BIN)/python experiments/build.py $(VOWELS) $(LETTERS) $(SENTENCES)

calibration: .venv/has-package
	$(BIN)/python experiments/calibration.py $(VOWELS) $(LETTERS) $(SENTENCES)

benchmarks: .venv/has-test .venv/has-pomegranate
	$(BIN)/python experiments/benchmarks/kernel_speed.py $(VOWELS) $(SENTENCES)
	$(BIN)/python experiments/benchmarks/command_speed.py $(LETTERS) $(SENTENCES)
	$(BIN)/python experiments/benchmarks/formant_speed.py $(VOWELS)
	$(BIN)/python experiments/benchmarks/decoding_speed.py $(SENTENCES)
	$(BIN)/python experiments/benchmarks/decoding_memory.py $(SENTENCES) $(WORDS)
	$(BIN)/python experiments/benchmarks/long_utterance.py $(SENTENCES)
	$(BIN)/python experiments/benchmarks/scaling.py $(SENTENCES)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/has-package: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@
