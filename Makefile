PYTHON ?= python3
RECORDS ?= $(XTREND_RECORDS)
BIN := .venv/bin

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

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e '.[dev,netcdf,cluster]'
	touch $@ .venv/.app
