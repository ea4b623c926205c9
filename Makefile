# Each target does its own set-up, in a virtual environment. PYTHON must be 3.11 or later.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile

# Most installed files are never imported, so Python compiles each on first use and must be free to keep it.
unexport PYTHONDONTWRITEBYTECODE

# mypy and editors find the package only in a strict editable install, which links each file. So it is
# made again whenever a source folder gains or loses one.
EDITABLE := --config-settings editable_mode=strict --editable
LAYOUT := pyproject.toml $(shell find toolkit datasets applications -type d -not -name __pycache__)

.PHONY: dev demo quick test test-oldest lint docs check-wheel benchmarks

demo: $(VENV)/installed
	$(BIN)/wildtune demo

dev: $(VENV)/installed-dev

test: $(VENV)/installed-dev
	$(BIN)/python -m pytest --numprocesses auto --dist loadfile

# All but the slow tests and those on real data.
quick: $(VENV)/installed-dev
	WILDTUNE_DATA= $(BIN)/python -m pytest --quiet --numprocesses auto --dist loadfile -m "not slow"

# The tests again, with each dependency held at its lower bound.
test-oldest:
	mkdir -p .venv-oldest
	grep -v ^requires pyproject.toml | grep -o '[a-z-]*>=[0-9.]*' | tr '>' = > .venv-oldest/pins.txt
	$(MAKE) test VENV=.venv-oldest PINS='--constraint .venv-oldest/pins.txt'

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p wildtune
	$(BIN)/lint-imports

# The manual, into site/. A broken link is an error. ruff, on the PATH, lays out the reference's signatures.
docs: $(VENV)/installed-dev
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/python -m mkdocs build --strict

benchmarks: $(VENV)/installed-dev
	$(BIN)/python benchmarks/run_all.py

# A wheel, built from the sdist, in a new environment without the extras: its modules, data and command.
check-wheel: $(VENV)/installed-dev
	set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; \
	$(BIN)/python -m build --quiet --outdir "$$scratch"; \
	$(PYTHON) -m venv "$$scratch/env"; cd "$$scratch"; \
	env/bin/python -m pip install --quiet --disable-pip-version-check --no-compile *.whl; \
	env/bin/python -c 'import importlib, pkgutil, wildtune; [importlib.import_module(each.name) for each in pkgutil.walk_packages(wildtune.__path__, "wildtune.") if "__main__" not in each.name and "._rivals." not in each.name]'; \
	env/bin/wildtune avr model ac8b --out model.toml; env/bin/wildtune compare spring --runs 2 --max-evals 100

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: $(LAYOUT) | $(BIN)/python
	$(INSTALL) $(EDITABLE) .
	touch $@

# got10k is the oracle for the tracking metrics. Its own requirements would bring a second OpenCV.
$(VENV)/installed-dev: $(LAYOUT) | $(BIN)/python
	$(INSTALL) $(PINS) $(EDITABLE) '.[dev]'
	$(INSTALL) --no-deps got10k
	touch $@ $(VENV)/installed
