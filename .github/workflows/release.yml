# Publishes the package and its addons when a version is tagged. Started by hand, it only builds and checks.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  addon:
    strategy:
      fail-fast: false
      matrix:
        # One for each of `napi.targets` in package.json. The older Ubuntu links against an older C library.
        runner: [ubuntu-22.04, ubuntu-22.04-arm, macos-15-intel, macos-15, windows-2022]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup update stable
      - name: Build the addon, and solve the diode with it
        run: npm start
      - uses: actions/upload-artifact@v4
        with:
          name: addon-${{ matrix.runner }}
          path: dist/native/*.node
          if-no-files-found: error

  publish:
    needs: addon
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup update stable && sudo apt-get update && sudo apt-get install -y redis-server gmsh
      - run: .ci/run
      - uses: actions/download-artifact@v4
        with:
          path: artifacts
      - name: Give each platform its package
        run: |
          npx napi create-npm-dirs
          for addon in artifacts/*/*.node; do cp "$addon" "npm/$(basename "$addon" | cut -d. -f2)/"; done
          rm -r dist/native
          npm pkg delete scripts
      - name: Publish them, and then the package that names them as optional
        if: startsWith(github.ref, 'refs/tags/')
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
        run: |
          test "v$(node -p 'require("./package.json").version')" = "$GITHUB_REF_NAME"
          npm config set "$(npm config get registry | cut -d: -f2-):_authToken" "$NPM_TOKEN"
          npx napi pre-publish --tag-style npm --no-gh-release
          npm publish
