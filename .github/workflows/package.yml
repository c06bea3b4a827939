# Builds and tests the wheels and the downloads on the real systems. actionlint checks it, but it has never run.
name: Package

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheels:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, windows-2022, macos-14, macos-15-intel]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: python -m pip install "cibuildwheel~=4.4"
      - run: python -m cibuildwheel --output-dir wheelhouse
        env:
          MACOSX_DEPLOYMENT_TARGET: "11.0"
      - uses: actions/upload-artifact@v4
        with:
          name: wheels-${{ matrix.runner }}
          path: wheelhouse/*.whl

  downloads:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: mamba-org/setup-micromamba@v2
      - run: sudo apt-get update && sudo apt-get install --yes g++-mingw-w64-x86-64-posix
      - run: ./run package
      - uses: actions/upload-artifact@v4
        with:
          name: downloads
          path: dist/Regamut-*
          compression-level: 0

  try-on-linux-and-macos:
    needs: downloads
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, system: linux, script: sh, plugins: /usr/OFX/Plugins }
          # These runners may have no OpenCL device.
          - { runner: macos-14, system: macos-apple-silicon, script: command, plugins: /Library/OFX/Plugins, flags: --any-device }
          - { runner: macos-15-intel, system: macos-intel, script: command, plugins: /Library/OFX/Plugins, flags: --any-device }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: downloads
          path: dist
      - name: Install, render, export and uninstall
        run: |
          mkdir "new usér" && cd "new usér"
          tar -xf ../dist/Regamut-*-${{ matrix.system }}.*
          [ -d Regamut.ofx.bundle ] || cd Regamut-*
          ./Install.${{ matrix.script }}
          ./Self-test.${{ matrix.script }}
          Regamut.ofx.bundle/Contents/Resources/python/bin/python3 -I "$GITHUB_WORKSPACE/packaging/trial.py" ${{ matrix.plugins }} ${{ matrix.flags }}
          ./regamut demo
          ./Uninstall.${{ matrix.script }}
          [ ! -e ${{ matrix.plugins }}/Regamut.ofx.bundle ]

  try-on-windows:
    needs: downloads
    runs-on: windows-2022
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: downloads
          path: dist
      - name: Install, render, export and uninstall
        shell: pwsh
        run: |
          $PSNativeCommandUseErrorActionPreference = $true
          $plugins = "$env:CommonProgramFiles\OFX\Plugins"
          Expand-Archive (Get-Item dist\Regamut-*-windows.zip) "new usér"
          Set-Location "new usér"
          .\Install.bat $plugins
          .\Self-test.bat $plugins
          # The runner has no OpenCL device.
          .\Regamut.ofx.bundle\Contents\Resources\python\python.exe -I -X utf8 ..\packaging\trial.py $plugins --any-device
          .\regamut.bat demo
          .\Uninstall.bat $plugins
          if (Test-Path "$plugins\Regamut.ofx.bundle") { throw "The node is still installed" }

  lowest-versions:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: mamba-org/setup-micromamba@v2
      - run: python packaging/check_lowest.py
