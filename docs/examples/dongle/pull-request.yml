# .github/workflows/radio.yml: each pull request's firmware, on the runner that has the jig and runs rtl_tcp.
name: radio pre-check
on: pull_request
concurrency: jig
jobs:
  precheck:
    runs-on: [self-hosted, jig]
    timeout-minutes: 15
    defaults: { run: { shell: bash } }
    steps:
      - uses: actions/checkout@v4
      - run: make flash
      - run: exec pytest --dut=dut.toml --precheck --wait --record=run --baseline=golden/results.json
      - if: always()
        run: radiocert diff golden/results.json run --markdown >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: always()
        with: { name: record, path: run/report.html }
