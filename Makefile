PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: book test lint snapshots bench clean

book: $(READY)
	$(BIN)/jupyter-book build . --warningiserror --keep-going

test: lint
	$(BIN)/pytest -n auto --dist loadscope -rs

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check lib tests
	$(BIN)/mypy

# PAGES="one two" refreshes only those.
snapshots: $(READY)
	$(BIN)/python -m bankcapital.publishing.snapshots tests/snapshots $(PAGES)

# ONLY="one two" runs only those.
bench: $(READY) .venv-bench/.ready
	$(BIN)/python tests/benchmarks $(ONLY)

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

# The peers have an environment of their own, so that they cannot move the book's pins.
.venv-bench/.ready: tests/benchmarks/requirements.txt
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/pip install --quiet -r $<
	touch $@
