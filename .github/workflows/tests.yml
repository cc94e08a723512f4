# The tests that need no device, and the plug-in's build, on each system.
# All the rest, with JACK, PipeWire and the public data, is .ci/run.
name: tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  portable:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.13"]  # one for each MIDI binding
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    env:
      OMP_NUM_THREADS: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - name: Install as a user would, and play the demo
        run: |
          pip install .
          chordd demo --fast -o "$RUNNER_TEMP/demo.pdf"
      - run: pip install -e '.[test]'
      # With CI set a skip is a failure, and here the tests that need an outside program are meant to skip.
      - name: Test
        run: env -u CI pytest @tests/portable.txt
      - name: Test held files, the console and the service
        if: runner.os == 'Windows'
        run: pytest tests/wine/checks.py
      - name: Test the daemon on stand-ins for ports and sound cards
        if: runner.os != 'Windows'
        run: pytest tests/daemon/devices/test_other_systems.py

  plugin:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
      - run: pip install .
      - name: Install it as a user would, with DPF from its makers and warnings as errors
        working-directory: ${{ runner.temp }}
        env:
          CXXFLAGS: -Werror
        run: |
          chordd plugin install | tr -d '\r' | sed 's/^wrote //' > bundles.txt
          mkdir bundles
          while read -r bundle; do cp -R "$bundle" bundles; done < bundles.txt
          tar -czf chordd-plugin.tar.gz -C bundles .
          chordd plugin remove
      - uses: actions/upload-artifact@v4
        with:
          name: plugin-${{ runner.os }}
          path: ${{ runner.temp }}/chordd-plugin.tar.gz
