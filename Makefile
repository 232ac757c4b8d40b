# Every target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin
SOURCES := pyproject.toml setup.py $(wildcard build_support/*.*) \
	$(shell find nx_maxflow_extra/kernels -name '*.py')

.PHONY: demo test mutants lint docs matrix arm windows dist build clean

demo: .venv/package
	$(BIN)/python examples/karate_club.py

test: .venv/package .venv/test
	$(BIN)/pytest -q -n auto

# Fails if a planted fault gives a wrong answer that verify lets pass; or: make mutants SEED=1
SEED ?= 0
mutants: .venv/package .venv/test
	$(BIN)/python tests/mutation/answers.py --seed $(SEED)

lint: .venv/test .venv/lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	PYRIGHT_PYTHON_IGNORE_WARNINGS=1 $(BIN)/pyright --pythonpath $(BIN)/python
	$(BIN)/lint-imports --no-cache

# The manual and its gallery, from nothing, so that each warning is seen each time.
docs: .venv/package .venv/docs
	rm -rf build/docs docs/generated
	$(BIN)/sphinx-build -q --fail-on-warning docs build/docs
	@echo "Open build/docs/index.html"

# Every environment of tox.ini whose Python is installed; or: make matrix TOXENV=bounds
matrix: .venv/lint
	$(BIN)/tox

# The kernels, cross-compiled and tested under QEMU or Wine; docs/contributing.md lists the tools.
arm windows: .venv/package .venv/lint
	$(BIN)/python tests/machines/run.py $@

# The sdist and a Linux wheel, which is then tried where there is no compiler.
dist: .venv/dist
	rm -rf dist
	$(BIN)/python -m build -q
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/auditwheel repair -w dist dist/*-linux_*.whl
	rm dist/*-linux_*.whl
	$(BIN)/twine check --strict dist/*
	$(BIN)/tox -e wheel --installpkg dist/*.whl

# Compiles only the kernels that changed; for use while editing them.
build: .venv/lint
	$(BIN)/python setup.py -q build_ext --inplace
	touch .venv/package

clean:
	rm -rf .venv .tox build dist docs/generated nx_maxflow_extra/_compiled *.egg-info

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/package: $(SOURCES) | $(BIN)/python
	@echo "Installing, and compiling the kernels: this takes a few minutes."
	$(BIN)/pip install -q -e .
	touch $@

.venv/test: pyproject.toml | .venv/package
	$(BIN)/pip install -q --group test
	touch $@

.venv/dist: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q --group dist
	touch $@

.venv/lint: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q --group lint
	touch $@

.venv/docs: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q --no-compile --group docs
	touch $@
