PYTHON ?= $(shell command -v python3.11 || command -v python3)
EXTRAS ?= ocr
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable

.PHONY: run test lint openapi

run: .venv/service $(EXTRAS:%=.venv/extra-%)
	$(BIN)/fuelverdict serve $(ARGS)

test: .venv/tools
	$(BIN)/pytest --numprocesses 2 $(ARGS)

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

openapi: .venv/tools
	$(BIN)/python -m harness.contract

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/service: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) .
	touch $@

.venv/tools: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) '.[dev]'
	touch .venv/service $@

.venv/extra-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) '.[$*]'
	touch $@
