# .github/workflows/radiocert.yml: the declaration and your own tests, on the simulator, for each commit.
# requirements.txt names pytest-radiocert, by its wheel or its git address.
name: radiocert
on: [push, pull_request]
jobs:
  simulated:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: { python-version: "3.13" }
      - run: python -m pip install -r requirements.txt
      - run: pytest --dut=dut.toml --bench=sim --quick --own-tests --record=record --junitxml=junit.xml
      - uses: actions/upload-artifact@v4
        if: always()
        with: { name: record, path: record }
