PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test lint validate bench

demo: .venv/netsail.stamp
	$(BIN)/netsail run meridius

test: .venv/dev.stamp
	$(BIN)/python -m pytest

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

validate: .venv/peers.stamp
	$(BIN)/python -m validation

bench: .venv/peers.stamp
	$(BIN)/python -m benchmarks

.venv/netsail.stamp: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
		"netsail needs Python 3.11 or later: run make with PYTHON=/path/to/python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(INSTALL) --editable .
	touch $@

.venv/dev.stamp: .venv/netsail.stamp
	$(INSTALL) --editable '.[dev,jpl]'
	touch $@

.venv/peers.stamp: .venv/netsail.stamp
	$(INSTALL) --editable '.[peers,jpl]'
	touch $@
