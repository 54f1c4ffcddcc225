# Each target sets up all it needs on a machine that has only Python 3.11 or later.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
NUMBA_OPT ?= 1
LOWEST ?= build/lowest
# Tests start many processes, which need not each translate the source again.
unexport PYTHONDONTWRITEBYTECODE
TESTS := -m pytest -q --numprocesses 2 --dist worksteal --durations 15

.PHONY: run test test-lowest lint peers qt

run: $(VENV)/.product qt
	$(BIN)/gpr-explorer $(ARGS)

# Most of a first run is compiling. The two workers share the code, and each takes on what the other has left.
# Less optimised code compiles sooner, and is cached apart. NUMBA_OPT=3 tests the code that users get.
test: $(VENV)/.tools qt
	NUMBA_OPT=$(NUMBA_OPT) $(BIN)/python $(TESTS)

# The same tests on the oldest version that pyproject.toml allows of each dependency. It needs Python 3.11.
test-lowest: $(BIN)/pip qt
	$(INSTALL) uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct --requirements pyproject.toml --extra gis
	$(BIN)/uv pip install --quiet --python $(LOWEST) --editable '.[test]'
	NUMBA_OPT=$(NUMBA_OPT) $(LOWEST)/bin/python $(TESTS)

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

peers: $(VENV)/.product qt
	$(INSTALL) --editable '.[peers]'

qt:
	@$(PYTHON) -I explorer/app/system.py

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	@$(PYTHON) -c "import ensurepip" 2>/dev/null || { [ "$$(id -u)" = 0 ] && apt-get update -qq && apt-get install -y -qq python3-venv; } \
		|| { echo "Python lacks venv. On Debian or Ubuntu, run: sudo apt-get install python3-venv"; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	@touch $@

$(VENV)/.tools: $(VENV)/.product
	$(INSTALL) --editable '.[test,lint]'
	@touch $@
