PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: demo app test types pytest bench docs translations constraints

demo: .venv/installed
	@$(BIN)/hpsim compare ice-store-evp ice-store-dvp ice-store-avp

app: .venv/installed-app
	@$(BIN)/hpsim app

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@$(MAKE) --no-print-directory --jobs=2 types pytest

types: .venv/installed-dev
	$(BIN)/mypy

# The tests start Python many times, and uv leaves the bytecode to be made as it is needed.
pytest: .venv/installed-dev
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n auto --dist loadgroup

bench: .venv/installed-bench
	$(BIN)/python -m benchmarks

docs: .venv/installed-docs
	$(BIN)/python -m tools.manual

# Brings the reports' catalogues up to date, and lists the texts that need a translation.
translations: .venv/installed
	$(BIN)/python -m tools.translating

# Renews every version. `make constraints UPGRADE=` keeps them, and only adds what pyproject.toml has gained.
UPGRADE ?= --upgrade
constraints: | $(BIN)/python
	$(INSTALL) uv
	$(BIN)/uv pip compile --quiet $(UPGRADE) --universal --python-version 3.11 --all-extras --no-annotate \
		--custom-compile-command "make constraints" --output-file constraints.txt pyproject.toml

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "hpsim needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --constraint constraints.txt --editable .
	@touch $@

# uv takes ten seconds, and pip well over a minute. But only pip knows of a package index in pip's own settings.
.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --constraint constraints.txt --editable ".[dev]" \
		|| $(INSTALL) --constraint constraints.txt --editable ".[dev]"
	@touch $@ .venv/installed

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --constraint constraints.txt --editable ".[$*]"
	@touch $@ .venv/installed
