PYTHON ?= python3
BIN := .venv/bin

.PHONY: help install demo serve test lint wheel lock lowest

help:
	@echo "make demo     install into .venv, write sample reports to out/ and serve the site"
	@echo "make install  install into .venv; the command is then $(BIN)/windsite"
	@echo "make serve    run the site, the worker and the schedule on your own data"
	@echo "make test     run the tests"
	@echo "make lint     check style, types, imports and migrations"
	@echo "make wheel    build a wheel into dist/"
	@echo "make lock     bring requirements.lock into line with pyproject.toml"
	@echo "make lowest   run the tests with the oldest versions that pyproject.toml allows"
	@echo 'ARGS passes options on, as in: make demo ARGS="--port 8080"'

install: .venv/installed
	@$(BIN)/python -m windsite.core.pango

.venv/installed: pyproject.toml requirements.lock | $(BIN)/pip
	@echo "Installing into .venv. The first time, this takes a minute or two."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c requirements.lock -e ".[dev]"
	@touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Windsite needs Python 3.11 or later. Name one, as in: make demo PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

demo: install
	$(BIN)/windsite demo --out out $(ARGS)

serve: install
	$(BIN)/windsite serve $(ARGS)

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

lint: .venv/installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports
	$(BIN)/python -m django makemigrations --check --dry-run --settings tests.settings
	WINDSITE_HOME=.mypy_cache/home $(BIN)/mypy

wheel: .venv/installed
	$(BIN)/python -m build --wheel

lock: | $(BIN)/pip
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		--extra dev pyproject.toml --output-file requirements.lock $(ARGS)

lowest: | $(BIN)/pip
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --seed --python $(BIN)/python .venv/lowest
	$(BIN)/uv pip compile --quiet --python .venv/lowest --resolution lowest-direct --no-deps \
		--no-header --no-annotate pyproject.toml > .venv/lowest/bounds.txt
	$(BIN)/uv pip install --quiet --python .venv/lowest -c .venv/lowest/bounds.txt -e ".[dev]"
	.venv/lowest/bin/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)
