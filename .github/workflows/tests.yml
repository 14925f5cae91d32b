# Untried: this workflow has never run on GitHub. `python run.py lint` checks it against GitHub's schema.
name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    env:
      CI: "false" # With "true", the tests that need Chromium fail where it is missing, and are not skipped.
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Lint
        if: runner.os == 'Linux'
        run: python run.py lint
      - name: Test the library and the notebooks
        run: python run.py test
      - name: Write a report
        run: python run.py report --case pv-2l --out report.html
