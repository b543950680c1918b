PYTHON ?= python3
# `make book CONSTRAINTS=` takes the newest versions instead of the tested ones.
CONSTRAINTS ?= constraints.txt
BIN := .venv/bin
PACKAGE_TESTS := $(addprefix tests/,model space solve learners simulation theory display invariance releases test_paper.py test_refusals.py)
export PATH := $(CURDIR)/$(BIN):$(PATH):$(CURDIR)/.geckodriver/bin

.PHONY: book pdf test test-quick lint pyodide lab refresh bench check assignments grade clean

book: .venv/has-book
	$(BIN)/jupyter-book build . --warningiserror --keep-going

# Look for a browser before the long build. That runs only the chapters that have changed.
pdf: .venv/has-pdf
	@$(BIN)/python -m booktools.pdf --check
	$(MAKE) book
	$(BIN)/python -m booktools.pdf

lint: .venv/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The package's own tests need neither the book nor a browser.
test-quick: lint
	$(BIN)/pytest -q -n 2 --dist worksteal contractlab $(PACKAGE_TESTS) \
		--ignore tests/releases/test_pyodide.py

# The tests of the site read the built book.
test: lint
	$(MAKE) --assume-old=.venv/has-book book
	$(BIN)/pytest -n 2 --dist loadscope --nbval chapters tests contractlab

# Python for Node and for browsers, with NumPy. This needs npm.
pyodide: .pyodide/fetched

lab: .venv/has-lab
	$(BIN)/jupyter lab chapters

refresh: .venv/has-book
	$(BIN)/python -m booktools.refresh

bench: .venv/has-bench
	$(BIN)/python benchmarks/speed.py

check: .venv/has-course
	$(BIN)/python -m coursekit check

assignments: .venv/has-course
	$(BIN)/python -m coursekit release

# The shell reads these from its environment, so that any file name or phrase passes intact.
export SUBMISSIONS COURSE_SEED ROSTER COLUMN
GRADES ?= grades
grade: .venv/has-course
	@$(BIN)/python -m coursekit grade "$$SUBMISSIONS" --out "$(GRADES)" $(OPTIONS)

clean:
	rm -rf _build

.venv/has-%: pyproject.toml $(CONSTRAINTS) | $(BIN)/pip
	$(BIN)/python -m pip install --quiet $(addprefix -c ,$(CONSTRAINTS)) -e ".[$*]"
	touch $@

.pyodide/fetched: package.json pyodide-requirements.txt | $(BIN)/pip
	rm -rf .pyodide
	mkdir .pyodide
	cp package.json .pyodide
	npm install --prefix .pyodide --no-package-lock --ignore-scripts --no-audit --no-fund \
		--fetch-timeout 60000
	$(BIN)/python -m pip download --quiet --timeout 60 --dest .pyodide --no-deps --only-binary :all: \
		--platform pyemscripten_2026_0_wasm32 --python-version 3.14 -r pyodide-requirements.txt
	touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or newer is needed: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv
