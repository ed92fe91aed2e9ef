# This workflow has never been run. docs/install.md says what has.
name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # pip cannot install from a shallow clone's URL
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: bash .ci/run
      - run: .venv/bin/python -m tools.bundle.other_systems

  executable:
    strategy:
      fail-fast: false
      matrix:
        include:
          # An executable needs a glibc no older than that of the system that built it.
          - os: ubuntu-22.04
            smoke: tools/trials/on_screen.sh python run.py trial smoke dist/persurv/persurv
          - os: windows-latest
            smoke: python run.py trial smoke dist/persurv/persurv.exe
          - os: macos-latest
            smoke: python run.py trial smoke dist/persurv/persurv
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python run.py bundle
      - run: ${{ matrix.smoke }} --picture screenshot.png
      - uses: actions/upload-artifact@v4
        with:
          name: persurv-${{ matrix.os }}
          if-no-files-found: error
          path: |
            dist/persurv-*
            screenshot.png
