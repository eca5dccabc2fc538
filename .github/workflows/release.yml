# A tag such as v0.1.0 builds a wheel and a bare binary for each platform, tries them, and drafts a release with them.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: windows-2022, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2_28"
          args: --release --out wheels
      - name: Install the wheel, and sample an example
        run: |
          python -m pip install wheels/*.whl
          baranov init "$RUNNER_TEMP/stock"
          baranov sample "$RUNNER_TEMP/stock" --out "$RUNNER_TEMP/run"
      - name: Pack the wheel's binary with its licences
        env:
          NAME: baranov-${{ matrix.target }}
        run: |
          mkdir dist "$NAME"
          cp wheels/*.whl dist/
          python -m zipfile --extract wheels/*.whl unpacked
          cp unpacked/*.data/scripts/baranov* README.md LICENSE-* "$NAME/"
          chmod +x "$NAME"/baranov*
          tar -czf "dist/$NAME.tar.gz" "$NAME"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist/*

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" dist/* --draft --verify-tag --title "Baranov $GITHUB_REF_NAME" --notes ""
