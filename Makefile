PYTHON ?= python3
RECORDS ?= $(XTREND_RECORDS)
BIN := .venv/bin
ALL_EXTRAS := dev,netcdf,cluster
PIP := $(BIN)/python -m pip install --quiet

# The pinned versions where this Python has wheels for them, and else the newest that we allow.
install = $(PIP) --only-binary :all: -c constraints.txt -e $(1) 2>/dev/null || $(PIP) -e $(1)

.PHONY: run test bench validate docs

run: .venv/.app
	$(BIN)/xtrend-tui

test: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -q -n 2

bench: .venv/.dev
	$(BIN)/python -m tests.benchmarks

validate: .venv/.dev
	$(BIN)/python -m tests.validation.placebos $(RECORDS)
	$(BIN)/python -m tests.validation.several $(RECORDS)
	$(BIN)/python -m tests.validation.rate
	$(BIN)/python -m tests.validation.levels
	$(BIN)/python -m tests.validation.decomposition
	$(BIN)/python -m tests.validation.outliers

docs: .venv/.dev
	$(BIN)/python docs/generate.py
	$(BIN)/python docs/keywords.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml constraints.txt | $(BIN)/python
	$(call install,.)
	touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(call install,'.[$(ALL_EXTRAS)]')
	touch $@ .venv/.app
