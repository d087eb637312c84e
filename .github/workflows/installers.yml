name: installers
on:
  workflow_dispatch:
  push:
    tags: ["v*"]
permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: sudo scripts/setup window
      - if: runner.os == 'Windows'
        run: choco install nsis --yes
      - run: python -m pip install --constraint constraints.txt ".[installer]"
      - run: python -m installer

      - name: Install and self-test on Linux
        if: runner.os == 'Linux'
        run: |
          sudo apt-get install --yes ./dist/*.deb
          /usr/bin/eegreview self-test
      - name: Install and self-test on Windows
        if: runner.os == 'Windows'
        run: |
          Start-Process (Get-Item dist\*-setup.exe).FullName -ArgumentList /S, /AllUsers -Wait
          & "$env:ProgramFiles\eegreview\eegreview.exe" self-test
      - name: Install and self-test on macOS
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -mountpoint volume
          ditto volume/eegreview.app /Applications/eegreview.app
          /Applications/eegreview.app/Contents/MacOS/eegreview self-test

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: dist/*
