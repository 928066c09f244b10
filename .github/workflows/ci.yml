name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-24.04
    # As root on Debian, `scripts/setup` installs all that is missing. The Rust version is fixed
    # because Clippy's lints, the derive's compile errors and the size budget all follow it.
    container:
      image: rust:1.95-trixie
      options: --init --shm-size 1g
    timeout-minutes: 90
    env:
      MILIEU_TOOLS: /opt/milieu
    steps:
      - uses: actions/checkout@v4
        with:
          # `scripts/compat` needs the released commits.
          fetch-depth: 0
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/cache@v4
        with:
          path: /opt/milieu
          key: tools-${{ hashFiles('scripts/setup', 'Cargo.lock') }}
          restore-keys: tools-
      # `scripts/setup` takes prebuilt tools from conda-forge with this.
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: .ci/run

  oldest-rust:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: scripts/oldest-rust

  oldest-dependencies:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: scripts/oldest-dependencies
