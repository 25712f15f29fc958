format: packproof-bench
version: 1
device: runaway
simulated: true # remove this on a real bench

# The controller on an ECU whose supply the rig switches, to clear what is latched.
instruments:
  adapter: { driver: slcan, address: 127.0.0.1:15801, bitrate: 500000 }
  psu:
    driver: scpi
    model: siglent-spd3303x
    address: 127.0.0.1:15802
    accuracy: { absolute: 0.02, percent: 0.5 }
    calibration_due: 2030-01-31

channels:
  can: { instrument: adapter }
  supply: { instrument: psu, output: 1, current_limit: 1, max: 16 }
