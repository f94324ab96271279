PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test quick lint docs hooks bench pins

demo: .venv/product
	@exec $(BIN)/dogbone demo

test: .venv/checks
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder $(ARGS)

quick: .venv/checks
	$(BIN)/pytest -n 2 -q -m "not processes and not browser" @tests/quick.txt $(ARGS)

docs: .venv/checks
	$(BIN)/zensical build --clean --strict

hooks: .venv/checks
	$(BIN)/pre-commit install

lint: .venv/checks
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv-bench/ready
	.venv-bench/bin/python -m compileall -q platform analysis migrations
	@status=0; for script in benchmarks/bench_*.py; do .venv-bench/bin/python $$script || status=1; done; exit $$status

pins: .venv/checks
	$(BIN)/python tools/pin_requirements.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Dogbone needs Python 3.11 or newer: make PYTHON=...")'
	$(PYTHON) -m venv .venv

.venv/product: requirements.txt pyproject.toml | $(BIN)/python
	@echo "Installing Dogbone into .venv ..."
	$(BIN)/pip install --quiet -r requirements.txt -e .
	$(BIN)/python -m compileall -q platform analysis migrations
	touch $@

.venv/checks: requirements-dev.txt .venv/product
	$(BIN)/pip install --quiet -r requirements-dev.txt
	touch $@

.venv-bench/ready: requirements-dev.txt requirements.txt benchmarks/requirements.txt
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/pip install --quiet -r requirements-dev.txt -r benchmarks/requirements.txt -e .
	touch $@
