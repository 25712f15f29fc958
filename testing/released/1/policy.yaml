format: packproof-policy
version: 1

name: Incoming inspection
# device: bas                    # runs of any other device are rejected

# The clauses that must pass, and how grave a failure of each is: critical, major or minor.
# An entry picks by id or prefix, by group and by basis; with none of these it picks all.
# Where several entries pick a clause, the last gives its class.
require:
  - class: major
  # - { clauses: [BAS-WAKE, BAS-MODE-01], class: critical }
  # - { groups: [Inspection], class: minor }
  # - { basis: stated, class: major }

# What was agreed, so that loosened limits are caught. A run's result.json has the hashes under "profile" and "dbc";
# the profile's settingsSha256 does not change with comments or line ends.
# profile_sha256: <64 hex digits>
# dbc_sha256: <64 hex digits>
# decision_rule: guard-band

# Runs must be signed by one of these: .pub files beside this policy, or fingerprints (sha256:...).
# trusted_keys: [supplier.key.pub]

# max_age_days: 90

# Every instrument must have been in calibration on the day of the test.
# calibration: { required: true, exempt: [relays] }

# A waived failure does not count against the unit, and is still shown as a failure.
# waivers:
#   - clause: BAS-INSP-02
#     scope: { lots: ["L42"] }   # or { serials: ["24-0017"] }, or all
#     reason: M5 screws agreed for the pilot build
#     approver: Head of quality
#     expires: 2027-06-30        # its last day, in UTC

# For each class: how many distinct serial numbers a lot needs, and how many of them may fail.
# A class with no plan allows no failure.
# sampling:
#   critical: { sample_size: 13, accept: 0 }
#   major: { sample_size: 13, accept: 0 }
#   minor: { sample_size: 13, accept: 1 }

# add-up: the runs of one unit may each pass a part of the clauses. single-run: one run must pass them all.
# Either way, a failure in any run of the unit counts.
combine: add-up

# What is refused unless allowed here. An altered run is never accepted.
allow:
  simulated: false
  partial: false
  verdicts: []                   # of not-run, inconclusive, error
