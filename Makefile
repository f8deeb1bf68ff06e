PYTHON ?= python3
BIN := .venv/bin
LOWEST := build/lowest
EXAMPLE := tests/example --as-of 2026-06-15 --base https://library.example/record/

.PHONY: run test lint lowest bench messages

run: .venv/installed
	$(BIN)/marc2rdf convert $(EXAMPLE) -o output/rights.ttl --findings output/findings.jsonl
	$(BIN)/marc2rdf convert $(EXAMPLE) -o output/rights.jsonld

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

messages: .venv/installed-dev
	$(BIN)/python -m tests.messages

# A second environment, with the oldest release of each dependency that pyproject.toml allows.
lowest: .venv/installed-dev
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct \
		--requirements pyproject.toml --extra cluster --editable .
	$(BIN)/uv pip install --quiet --python $(LOWEST) pytest hypothesis
	$(LOWEST)/bin/pytest tests/test_smoke.py

bench: .venv/installed-dev
	$(BIN)/python -m tests.bench $(ARGS)

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
