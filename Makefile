PYTHON ?= python3
BIN := .venv/bin
INSTALL := install --quiet --disable-pip-version-check -c constraints.txt

# Filling the environment with the machine's own pip saves the seconds that ensurepip takes.
ifneq ($(shell $(PYTHON) -m pip --help 2> /dev/null | grep -e --python),)
VENV := $(PYTHON) -m venv --without-pip
PIP := $(PYTHON) -m pip --python $(BIN)/python
else
VENV := $(PYTHON) -m venv
PIP := $(BIN)/python -m pip
endif

# Many tests start a process, and all commit to disk. So bytecode is kept, and files go in memory.
PYTEST := PYTHONDONTWRITEBYTECODE= $(if $(wildcard /dev/shm),PYTEST_DEBUG_TEMPROOT=/dev/shm) \
	$(BIN)/pytest -q -n auto

.PHONY: demo test test-long soak lint format bench pins

demo: .venv/.installed  ## The whole story, on sample files and a sandbox
	@$(BIN)/roster-sync demo

test: .venv/.installed-dev  ## Every test but those of `test-long`
	$(PYTEST) --dist worksteal

test-long: .venv/.installed-dev  ## The browser tests, the longer simulations and a trial of each benchmark
	$(PYTEST) --dist worksteal -m long

soak: test-long  ## About an hour; docs/architecture.md says what it checks
	$(PYTEST) -m hypothesis --hypothesis-profile thorough
	$(BIN)/python -m tests.simulation

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	for system in linux win32 darwin; do $(BIN)/mypy --platform $$system --cache-dir .mypy_cache/$$system || exit; done
	$(BIN)/lint-imports

format: .venv/.installed-dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

bench: .venv/.installed-dev  ## About 25 minutes; docs/performance.md has the method
	$(BIN)/python -m benchmarks $(ONLY)

pins:  ## Moves every pinned version to the newest release
	$(PYTHON) -m venv --clear .venv
	$(BIN)/python -m pip install --quiet -e '.[dev]'
	$(BIN)/python -m pip freeze --exclude-editable > constraints.txt

$(BIN)/python:
	$(VENV) .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) $(INSTALL) --no-compile pip -e .
	@touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) $(INSTALL) pip -e '.[dev]'
	@touch $@ .venv/.installed
