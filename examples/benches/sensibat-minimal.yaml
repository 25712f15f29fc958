format: packproof-bench
version: 1
device: sensibat
simulated: true # remove this on a real bench

# One read-out circuit on a fixture of known parts, stepped by the rig and read with two meters.
instruments:
  psu:
    driver: scpi
    model: rs-hmp
    address: 127.0.0.1:15501 # really: 192.0.2.10
    accuracy: { absolute: 0.005, percent: 0.05 }
  logic: # transistor outputs; a GPIO chip does as well
    driver: modbus
    address: 127.0.0.1:15502 # really: /dev/ttyUSB0
  lower:
    driver: scpi
    model: keysight-34461a
    address: 127.0.0.1:15503 # really: 192.0.2.11
    accuracy: { absolute: 0.00005, percent: 0.01 }
  upper:
    driver: scpi
    model: keysight-34461a
    address: 127.0.0.1:15504 # really: 192.0.2.12
    accuracy: { absolute: 0.00005, percent: 0.01 }

channels:
  cell: { instrument: psu, output: 1, current_limit: 0.2, max: 4.5 }
  clk: { instrument: logic, coil: 0 }
  enable: { instrument: logic, coil: 1 }
  lowerVolts: { instrument: lower, range: 10, nplc: 1 }
  upperVolts: { instrument: upper, range: 10, nplc: 1 }
  # These are the simulated fixture's parts: enter the measured values of yours.
  fixture:
    facts:
      ohms:
        - [3670, 9990, 27200, 5000, 13600, 37000, 6800]
        - [18500, 3400, 9250, 25200, 4630, 12600, 34200]
        - [6300, 17100, 3150, 8560, 23300, 4280, 11700]
        - [31700, 5830, 15900, 2920, 7930, 21600, 3970]
        - [10800, 29300, 5400, 14700, 2700, 7340, 20000]
      picofarads:
        - [174, 405, 63.9, 149, 348, 54.8, 128]
        - [298, 47, 110, 256, 596, 94, 219]
        - [511, 80.5, 188, 438, 69.1, 161, 375]
        - [59.2, 138, 322, 50.8, 118, 276, 643]
        - [101, 237, 552, 87, 203, 473, 74.6]
      ohms_tolerance_percent: 0.1
      picofarads_tolerance_percent: 0.2
