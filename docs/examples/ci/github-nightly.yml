# .github/workflows/nightly.yml: the whole suite on the bench's own runner, against the accepted baseline.
# The runner has pytest-radiocert installed. RECORDS is a folder on it that outlasts the job.
name: nightly bench
on:
  schedule: [{ cron: "0 13 * * *" }]  # 22:00 in Japan
  workflow_dispatch:
concurrency: bench-1
jobs:
  bench:
    runs-on: [self-hosted, bench-1]
    timeout-minutes: 720
    defaults: { run: { shell: bash } }
    env:
      RECORDS: ${{ vars.RECORDS }}
      RUN: ${{ github.run_id }}-${{ github.run_attempt }}
    steps:
      - uses: actions/checkout@v4
      # With exec, a cancelled job's signal reaches pytest, which then makes the bench safe.
      - run: >-
          exec pytest --dut=dut.toml --bench=bench.toml --wait -m "not climate"
          --record="$RECORDS/nightly/$RUN" --baseline="$RECORDS/baseline"
      - if: always()
        run: radiocert trend "$RECORDS/nightly" --html trend.html
      - if: always()
        run: radiocert diff "$RECORDS/baseline" "$RECORDS/nightly/$RUN" --markdown --html diff.html >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: always()
        with: { name: margins, path: "*.html" }
