name: Build on the newest versions

on:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  newest:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.14"
      - run: make book CONSTRAINTS=
      - run: make .venv/has-package-test CONSTRAINTS=
      - run: .venv/bin/pytest contractlab tests/{model,space,solve,learners,simulation,theory,display,invariance,releases} tests/test_{paper,refusals}.py --ignore tests/releases/test_pyodide.py
