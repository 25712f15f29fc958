# One read-out circuit, clocked over GPIO and read over I2C and with a meter. Bus 1 is i2c-stub.
device: sensibat
simulated: true
instruments:
  pins: { driver: gpio, chip: sensibat-bench, time_uncertainty: 0.02 }
  bus: { driver: i2c, bus: 1 }
  lower: {
    driver: scpi,
    model: keysight-34461a,
    address: 127.0.0.1:15503,
    accuracy: { absolute: 0.00005, percent: 0.01 },
  }
  psu: { driver: scpi, model: rs-hmp, address: 127.0.0.1:15501, accuracy: { absolute: 0.005, percent: 0.05 } }
channels:
  cell: { instrument: psu, output: 1, current_limit: 0.2, max: 4.5 }
  clk: { instrument: pins, line: CLK }
  enable: { instrument: pins, line: ENABLE }
  i2c: { instrument: bus }
  lowerVolts: { instrument: lower, range: 10, nplc: 1 }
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
