# Each bench is a self-hosted runner with Packproof installed. Its service's environment names its own
# BENCH_FILE and SIGNING_KEY_FILE, so the key never leaves the bench.
name: Incoming inspection
on:
  workflow_dispatch:
    inputs:
      lot: { description: The lot, required: true }
      units: {
        description: 'Which unit is on which bench: [{"bench": "bench-1", "serial": "24-0017"}]',
        required: true,
      }

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        unit: ${{ fromJSON(inputs.units) }}
    runs-on: [self-hosted, "${{ matrix.unit.bench }}"]
    env:
      LOT: ${{ inputs.lot }}
      SERIAL: ${{ matrix.unit.serial }}
    steps:
      - run: rm -rf out
      - run: packproof run --bench "$BENCH_FILE" --serial "$SERIAL" --lot "$LOT" --sign "$SIGNING_KEY_FILE" --no-site
      - if: always()
        run: cat out/runs/*/summary.md >> "$GITHUB_STEP_SUMMARY"
      # A failed unit's run must reach the gate too.
      - if: always()
        uses: actions/upload-artifact@v4
        with: { name: "run-${{ strategy.job-index }}", path: out/runs }

  accept:
    needs: test
    if: always()
    runs-on: [self-hosted]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: { pattern: run-*, merge-multiple: true, path: out/runs }
      - run: packproof gate out/runs/* --policy quality/policy.yaml
      - if: always()
        run: packproof site
      - if: always()
        uses: actions/upload-artifact@v4
        with: { name: site, path: out/site }
