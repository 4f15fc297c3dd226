PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: install run test lint paper trade benchmark lock

install: $(INSTALLED)

$(INSTALLED): pyproject.toml requirements.lock
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	test -x $(BIN)/uv || $(BIN)/python -m pip install --quiet --constraint requirements.lock uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python --requirement requirements.lock --editable .
	touch $@

run: install
	$(BIN)/splashdown run mission=polar_kourou

# The tests need the extra `msis`, which its licence keeps out of `install` and of the lock file.
# A process takes a whole file, so that its fixtures are made once. tests/conftest.py sets the order.
test: install
	$(BIN)/uv pip install --quiet --python $(BIN)/python --constraint requirements.lock pymsis==0.13.0
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile --no-loadscope-reorder $(PYTEST_ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

paper: install
	$(BIN)/splashdown run experiment=paper output=outputs/paper
	$(BIN)/python -m analysis outputs/paper

trade: install
	$(BIN)/splashdown run experiment=trade output=outputs/trade
	$(BIN)/python -m analysis.trade outputs/trade

benchmark: install
	$(BIN)/uv pip install --quiet --python $(BIN)/python --constraint requirements.lock --editable '.[benchmark]'
	$(BIN)/python -m benchmarks.guidance

lock:
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra dev --no-header --no-annotate \
		--output-file requirements.lock pyproject.toml
