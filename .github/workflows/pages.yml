name: Test, and publish the book

on:
  push:
    branches-ignore: [notebooks]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: bash .ci/run

  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-latest, python: "3.13" }
          - { os: macos-latest, python: "3.13" }
          - { os: ubuntu-latest, python: "3.11", options: -c tests/oldest.txt }
          - { os: ubuntu-latest, python: "3.14" }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install ${{ matrix.options }} -e ".[package-test]"
      - run: python -m pytest contractlab tests/{model,space,solve,learners,simulation,theory,display,invariance,releases} tests/test_{paper,refusals}.py --ignore tests/releases/test_pyodide.py

  build:
    if: github.ref == 'refs/heads/main'
    needs: [test, package]
    runs-on: ubuntu-latest
    permissions:
      contents: write # for the branch that Colab reads
    env:
      CONTRACTLAB_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make .venv/has-pdf
      - run: .venv/bin/playwright install --with-deps chromium
      - run: make pdf # the site, and the PDF in it
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - name: Put the downloadable notebooks on their own branch
        run: |
          export GIT_INDEX_FILE="$RUNNER_TEMP/notebooks-index"
          git --work-tree=_build/html/notebooks add --force '*.ipynb'
          commit=$(git -c user.name=github-actions -c user.email=github-actions@users.noreply.github.com \
            commit-tree "$(git write-tree)" -m "Notebooks built from $GITHUB_SHA")
          git push --force origin "$commit:refs/heads/notebooks"

  deploy:
    if: github.ref == 'refs/heads/main'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
