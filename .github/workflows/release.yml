# A tag such as v0.1.0 builds a wheel and an archive for each platform, tries them, and drafts a release with them
# and the R package.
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
      - name: Pack the wheel's binary with the manual and the licences
        env:
          NAME: baranov-${{ matrix.target }}
        run: |
          mkdir dist "$NAME"
          cp wheels/*.whl dist/
          python -m zipfile --extract wheels/*.whl unpacked
          cp -R unpacked/*.data/scripts/baranov* README.md CONTRIBUTING.md docs LICENSE-* "$NAME/"
          chmod +x "$NAME"/baranov*
          tar -czf "dist/$NAME.tar.gz" "$NAME"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist/*

  packages:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@stable
      - name: Check that the crates build as packaged
        run: cargo package --locked --workspace
      - uses: r-lib/actions/setup-r@v2
      - run: R CMD build r
      - uses: actions/upload-artifact@v4
        with:
          name: r-package
          path: baranov_*.tar.gz

  publish:
    if: github.ref_type == 'tag'
    needs: [build, packages]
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
