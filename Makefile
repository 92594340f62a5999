PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
OLD := $(VENV)-oldest
DIABETES := data/diabetes.csv --scale --color group --quiet
export PIP_DISABLE_PIP_VERSION_CHECK := 1

.PHONY: demo test test-next test-oldest test-package test-released docs gallery lint bench

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# One stamp for each set of extras, so that the demo installs only what it needs.
.PRECIOUS: $(VENV)/.has-%
$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".$(if $(filter base,$*),,[$*])"
	touch $@

demo: $(VENV)/.has-base
	mkdir -p out
	$(BIN)/ordplot plot $(DIABETES) --ellipse -o out/diabetes.png
	$(BIN)/ordplot plot data/qs_kendall.csv --method eigen --quiet -o out/rankings.png
	$(BIN)/ordplot report $(DIABETES) -o out/diabetes.html
	@echo "Wrote a biplot, out/diabetes.png; a monoplot, out/rankings.png; and a report, out/diabetes.html."

test: $(VENV)/.has-test
	$(BIN)/pytest --numprocesses 2 --quiet

# The programs and saved fits of earlier releases. These are slow, so the other targets leave them out.
test-released: $(VENV)/.has-test
	$(BIN)/pytest --numprocesses 2 --quiet -m released tests/released

# The figure tests again, on plotnine's next release. It goes in a folder of its own.
test-next: $(VENV)/.has-test
	$(BIN)/python -m pip install --quiet --upgrade --pre --no-deps --target $(VENV)/next "plotnine>=0.16.0a15,<0.17"
	PYTHONPATH=$(abspath $(VENV))/next $(BIN)/pytest --numprocesses 2 --quiet tests/plot tests/analysis ordplot/plot

# The declared lower bounds, in an environment of their own: with pandas 2, then with pandas 3.
# The second run is of the tests that handle frames. The vignettes run once, with pandas 2.
test-oldest: | $(BIN)/python
	$(PYTHON) -m venv --clear $(OLD)
	$(BIN)/python .ci/oldest.py > $(OLD)/pins.txt
	$(OLD)/bin/python -m pip install --quiet --constraint $(OLD)/pins.txt --editable ".[test]"
	$(OLD)/bin/python docs/notebooks.py
	$(OLD)/bin/pytest --numprocesses 2 --quiet
	$(OLD)/bin/python -m pip install --quiet --no-deps pandas==3.0.0
	$(OLD)/bin/pytest --numprocesses 2 --quiet tests/inputs tests/files tests/store tests/ordination tests/test_every_method.py

test-package:
	PYTHON=$(PYTHON) .ci/package

docs: $(VENV)/.has-docs
	rm -rf out/site
	$(BIN)/python docs/build.py out/site

gallery: $(VENV)/.has-base
	$(BIN)/python docs/gallery.py out/gallery

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx --yes @biomejs/biome@2.6.9 ci --error-on-warnings

bench: $(VENV)/.has-bench
	$(BIN)/python -m benchmarks $(ONLY)
