# .gitlab-ci.yml: the simulator for each commit, and the bench's own runner for a scheduled pipeline.
simulated:
  image: python:3.13
  rules: [{ if: '$CI_PIPELINE_SOURCE != "schedule"' }]
  script:
    - python -m pip install -r requirements.txt
    - pytest --dut=dut.toml --bench=sim --quick --own-tests --record=record --junitxml=junit.xml
  artifacts:
    when: always
    paths: [record]
    reports: { junit: junit.xml }

# The runner has pytest-radiocert installed. RECORDS is a folder on it that outlasts the job.
nightly:
  tags: [bench-1]
  resource_group: bench-1
  timeout: 12h
  rules: [{ if: '$CI_PIPELINE_SOURCE == "schedule"' }]
  variables: { RUN: $CI_JOB_ID }
  script:
    - >-
      pytest --dut=dut.toml --bench=bench.toml --wait -m "not climate"
      --record="$RECORDS/nightly/$RUN" --baseline="$RECORDS/baseline"
  after_script:
    - radiocert trend "$RECORDS/nightly" --html trend.html
    - radiocert diff "$RECORDS/baseline" "$RECORDS/nightly/$RUN" --html diff.html
  artifacts:
    when: always
    paths: [trend.html, diff.html]
