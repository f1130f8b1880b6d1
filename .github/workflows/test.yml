# NOT YET RUN. This workflow has never run on GitHub, and surveyplan has never run on a real
# Windows or Mac. Expect to mend something on its first run, and then remove this note.
name: Test (not yet run)

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    name: Every check, on SQLite and PostgreSQL
    runs-on: ubuntu-latest
    container: python:3.11-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run

  laptops:
    name: ${{ matrix.system }}, Python ${{ matrix.python }}
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest, macos-15-intel]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    env:
      # A test skips if it needs what only the Linux job has, such as Redis or Unix signals.
      CI: ""
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: requirements-dev.txt
      - name: GNU gettext, to check the catalogues against the source
        if: runner.os == 'macOS'
        run: brew install gettext
      - name: GNU gettext, to check the catalogues against the source
        if: runner.os == 'Windows'
        run: |
          /c/msys64/usr/bin/pacman -S --noconfirm --needed mingw-w64-ucrt-x86_64-gettext-tools
          echo 'C:\msys64\ucrt64\bin' >>"$GITHUB_PATH"
      - run: "python -m pip install --only-binary=:all: -r requirements-dev.txt"
      - run: python -m pip install --no-deps .
      - run: surveyplan demo
      - run: python -m pytest -n 2 --dist loadfile --no-loadscope-reorder
        env:
          PYTHONUTF8: "1"
