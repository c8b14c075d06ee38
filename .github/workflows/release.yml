# Builds and checks both installers. From a tag such as v1.2.0, it also drafts a release for a maintainer to publish.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  version:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - name: The tag names the version in the source
        if: github.ref_type == 'tag'
        run: grep --fixed-strings "__version__ = \"${GITHUB_REF_NAME#v}\"" hsip_desktop/version.py

  windows:
    needs: version
    runs-on: windows-2022
    timeout-minutes: 45
    defaults:
      run:
        shell: pwsh
    env:
      PYTHONUTF8: "1"
      CAN_SIGN: ${{ secrets.SIGNING_CERTIFICATE != '' }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5 # on Windows, this runs python.org's installer
        with:
          python-version: "3.13"
      - name: Prepare to sign
        if: env.CAN_SIGN == 'true'
        env:
          CERTIFICATE: ${{ secrets.SIGNING_CERTIFICATE }}
          PASSWORD: ${{ secrets.SIGNING_PASSWORD }}
        run: |
          $file = "$env:RUNNER_TEMP\signing.pfx"
          [IO.File]::WriteAllBytes($file, [Convert]::FromBase64String($env:CERTIFICATE))
          $password = ConvertTo-SecureString $env:PASSWORD -AsPlainText -Force
          $certificate = Import-PfxCertificate -FilePath $file -Password $password -CertStoreLocation Cert:\CurrentUser\My
          Remove-Item $file
          $tool = Get-Item "${env:ProgramFiles(x86)}\Windows Kits\10\bin\*\x64\signtool.exe" | Select-Object -Last 1
          Add-Content $env:GITHUB_PATH $tool.DirectoryName
          $stamp = "/tr http://timestamp.digicert.com /td sha256"
          Add-Content $env:GITHUB_ENV "HSIP_SIGN_COMMAND=signtool sign /sha1 $($certificate.Thumbprint) /fd sha256 $stamp"
      - run: python packaging/build_windows.py
      - run: python packaging/check.py (Get-Item dist/*-setup.exe).FullName
      - uses: actions/upload-artifact@v4
        with:
          name: windows
          path: dist/
          if-no-files-found: error

  linux:
    needs: version
    runs-on: ubuntu-24.04
    container: debian:12
    timeout-minutes: 45
    steps:
      - run: apt-get update -qq && apt-get install -qq --no-install-recommends python3 ca-certificates
      - uses: actions/checkout@v4
      - run: python3 packaging/build_linux.py
      - run: python3 packaging/check.py dist/*.deb
      - uses: actions/upload-artifact@v4
        with:
          name: linux
          path: dist/
          if-no-files-found: error

  bare-linux: # with no Python and no build tools, a dependency that the .deb fails to name shows
    needs: linux
    runs-on: ubuntu-24.04
    strategy:
      matrix:
        system: ["debian:12", "ubuntu:24.04"]
    container: ${{ matrix.system }}
    env:
      DEBIAN_FRONTEND: noninteractive
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: linux
      - run: apt-get update -qq && apt-get install -qq --no-install-recommends ./*.deb
      - run: hsip self-test

  release:
    if: github.ref_type == 'tag'
    needs: [windows, bare-linux]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: cat ./*.sha256 > SHA256SUMS && sha256sum --check SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" ./*.exe ./*.deb SHA256SUMS --draft --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
