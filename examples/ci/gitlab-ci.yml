# Each bench is a runner with Packproof installed, tagged with its name. Its environment names its own
# BENCH_FILE and SIGNING_KEY_FILE, so the key never leaves the bench. Set LOT when starting the pipeline.
stages: [test, accept]

test:
  stage: test
  parallel:
    matrix:
      - { BENCH: bench-1, SERIAL: "24-0017" }
      - { BENCH: bench-2, SERIAL: "24-0018" }
  tags: [$BENCH]
  script:
    - packproof run --bench "$BENCH_FILE" --serial "$SERIAL" --lot "$LOT" --sign "$SIGNING_KEY_FILE" --no-site
  artifacts:
    when: always # A failed unit's run must reach the gate too.
    paths: [out/runs]
    reports:
      junit: out/runs/*/junit.xml

accept:
  stage: accept
  when: always
  script:
    - packproof gate out/runs/* --policy quality/policy.yaml || decision=$?
    - packproof site
    - test "${decision:-0}" = 0
  artifacts:
    when: always
    paths: [out/site, out/decisions]
