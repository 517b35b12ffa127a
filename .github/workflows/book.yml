# Tests every change, and publishes the book from main.
# In the repository's settings, the source of Pages must be "GitHub Actions".
name: Book

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:
  schedule:
    - cron: "17 4 * * 1"

permissions: {}

concurrency:
  group: book-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  test:
    runs-on: ubuntu-latest
    # .ci/run installs Debian's packages when it is root. Ubuntu has Chromium only as a snap.
    container: rust:1.95-bookworm
    timeout-minutes: 120
    permissions:
      contents: read
      pages: read
    env:
      # As in .ci/run, whose builds the last steps share.
      CARGO_INCREMENTAL: 0
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
          # .ci/released reads the tests of past releases.
          fetch-depth: 0
      - name: Prepare the container
        run: |
          rustup component add clippy rustfmt
          rustup target add wasm32-unknown-unknown
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - name: Restore the crates and their builds
        uses: Swatinem/rust-cache@v2
        with:
          cache-bin: false
          save-if: ${{ github.ref == 'refs/heads/main' }}
      # The weekly run builds it anew, as a reader must.
      - name: Restore the notebook kernel
        if: github.event_name != 'schedule'
        uses: actions/cache@v6
        with:
          path: .tools/bin
          key: kernel-${{ hashFiles('xtask/setup/src/jupyter/kernel.rs', '.github/workflows/book.yml') }}
      - run: .ci/run

      - id: pages
        if: github.ref == 'refs/heads/main'
        uses: actions/configure-pages@v6
      - name: Build the site for its address
        if: github.ref == 'refs/heads/main'
        run: cargo xtask book --site-url "$SITE" --repository "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"
        env:
          SITE: ${{ steps.pages.outputs.base_url }}
      - if: github.ref == 'refs/heads/main'
        uses: actions/upload-pages-artifact@v5
        with:
          path: target/book

  publish:
    if: github.ref == 'refs/heads/main'
    needs: test
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
