PYTHON ?= python3
NETSAIL_RELEASES ?= ../shared/releases
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test lint validate releases bench wheel oldest docs

demo: .venv/netsail.stamp
	$(BIN)/netsail run meridius

test: .venv/dev.stamp
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

validate: .venv/peers.stamp
	$(BIN)/python -m validation

releases: .venv/netsail.stamp
	$(BIN)/python $(NETSAIL_RELEASES)/check.py

bench: .venv/peers.stamp
	$(BIN)/python -m benchmarks

wheel:
	PYTHON=$(PYTHON) scripts/check_install.sh

oldest:
	PYTHON=$(PYTHON) scripts/check_install.sh oldest

docs: .venv/netsail.stamp
	$(BIN)/python scripts/build_reference.py

.venv/netsail.stamp: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
		"netsail needs Python 3.11 or later: run make with PYTHON=/path/to/python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(INSTALL) --editable '.[console]'
	$(BIN)/python -m compileall -q agents netsail scenarios subsystems twin
	touch $@

.venv/dev.stamp: .venv/netsail.stamp
	$(INSTALL) --editable '.[dev,jpl,console]'
	touch $@

.venv/peers.stamp: .venv/netsail.stamp
	$(INSTALL) --editable '.[peers,jpl,console]'
	touch $@
