PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
BUILD_INPUTS := pyproject.toml setup.py $(shell find sweepcov -name '*.pyx' -o -name '*.px[di]')

# The tests use every core already, and BLAS's idle threads would spin against them.
test sweeps sanitize matrix: export OPENBLAS_NUM_THREADS = 1

.PHONY: demo test sweeps lint format reference wheel sanitize matrix bench experiment clean

demo: $(VENV)/.built
	$(BIN)/sweepcov solve examples/power_line.csv --fleet examples/fleet.csv

test: $(VENV)/.dev
	$(BIN)/python -m pytest -n auto --dist worksteal -m "not slow"

sweeps: $(VENV)/.dev
	$(BIN)/python -m pytest -n auto --dist worksteal -m slow
	$(BIN)/python -W error::RuntimeWarning tests/option_pairs.py 2

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint sweepcov
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIN)/python tools/docstrings.py

format: $(VENV)/.dev
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

reference: $(VENV)/.dev
	$(BIN)/python tools/reference.py

wheel:
	PYTHON=$(PYTHON) bash tools/wheel.sh

sanitize: $(VENV)/.dev
	bash tools/sanitize.sh $(abspath $(BIN))/python

matrix: wheel
	bash tools/matrix.sh

bench: $(VENV)/.bench
	$(BIN)/python benchmarks/exact.py
	$(BIN)/python benchmarks/families.py
	$(BIN)/python benchmarks/heuristics.py
	$(BIN)/python benchmarks/tours.py
	$(BIN)/python benchmarks/records.py
	$(BIN)/python benchmarks/lines.py
	$(BIN)/python benchmarks/repeats.py
	$(BIN)/python benchmarks/flying.py
	$(BIN)/python benchmarks/reading.py

experiment: $(VENV)/.dev
	$(BIN)/python benchmarks/experiment.py

clean:
	rm -rf $(VENV) build dist *.egg-info
	find sweepcov -name '*.so' -delete

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.built: $(BUILD_INPUTS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# Asking pip for ".[dev]" would compile the package again, so it gets the extra's own list.
$(VENV)/.dev $(VENV)/.bench: $(VENV)/.%: pyproject.toml | $(VENV)/.built
	$(BIN)/python tools/requirements.py $* > $@.txt
	$(BIN)/python -m pip install --quiet --requirement $@.txt
	touch $@
