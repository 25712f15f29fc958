format: packproof-bench
version: 1
device: sensibat
simulated: true # remove this on a real bench

# Every channel of the SENSIBAT suite: a stand-alone circuit and a module of six. The accuracies are examples: take
# yours from the data sheets. To simulate it, the two I2C buses need the kernel's i2c-stub; or remove their four lines.
instruments:
  psu: { driver: scpi, model: rs-hmp, address: 127.0.0.1:15601, accuracy: { absolute: 0.005, percent: 0.05 } }
  io: { driver: modbus, address: 127.0.0.1:15602 } # transistor outputs and relays; a GPIO chip does as well
  lower: &meter
    driver: scpi
    model: keysight-34461a
    address: 127.0.0.1:15603
    accuracy: { absolute: 0.00005, percent: 0.01 }
    calibration_due: 2030-01-31
  upper: { <<: *meter, address: 127.0.0.1:15604 }
  cell_meter: { <<: *meter, address: 127.0.0.1:15605 }
  rail_meter: { <<: *meter, address: 127.0.0.1:15606 }
  counter: { <<: *meter, address: 127.0.0.1:15607 }
  leak_meter: { <<: *meter, address: 127.0.0.1:15608 }
  box: { driver: scpi, model: iet-prs-200, address: 127.0.0.1:15609, accuracy: { percent: 1 } }
  stack:
    driver: scpi
    model: ngi-n83624
    address: 127.0.0.1:15610
    accuracy: { absolute: 0.001 }
    current_accuracy: { absolute: 0.0001 }
  adapter: { driver: slcan, address: 127.0.0.1:15611, bitrate: 500000 }
  i2c_1: { driver: i2c, bus: 1 }
  i2c_2: { driver: i2c, bus: 2 }

channels:
  cell: { instrument: psu, output: 1, current_limit: 0.2, max: 4.5 }
  cellVolts: { instrument: cell_meter, range: 10 }
  cellCurrent: { instrument: cell_meter, range: 0.1, accuracy: { absolute: 0.000005, percent: 0.5 } }
  external: { instrument: psu, output: 2, current_limit: 0.2, max: 5.5 }
  externalCurrent: { instrument: rail_meter, range: 0.1, accuracy: { absolute: 0.000005, percent: 0.5 } }
  externalSelect: { instrument: io, coil: 2 }
  rail: { instrument: rail_meter, range: 10 }
  clk: { instrument: io, coil: 0 }
  enable: { instrument: io, coil: 1 }
  autonomous: { instrument: io, coil: 3 }
  lowerVolts: { instrument: lower, range: 10, nplc: 1 }
  upperVolts: { instrument: upper, range: 10, nplc: 1 }
  frequency: { instrument: counter, accuracy: { percent: 0.01 } }
  i2c: { instrument: i2c_1 }
  isolationVolts: { instrument: psu, output: 3, current_limit: 0.01 }
  isolationCurrent: { instrument: leak_meter, range: 0.0001, accuracy: { absolute: 0.00000003, percent: 1 } }
  resistorSwitch: { instrument: io, coil: 4 }
  substitute: { instrument: box }
  capacitorSwitch: { instrument: io, coil: 5 }
  cells: { instrument: stack, last: 6, current_limit: 0.2, max: 4.5 }
  can: { instrument: adapter }
  moduleI2c: { instrument: i2c_2 }
  operator: { manual: true }
  # These are the simulated fixtures' parts: enter the measured values of yours.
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
      switched_resistor: { row: 1, column: 3 }
      switched_capacitor: { row: 4, column: 0, picofarads: 470 }
  moduleFixture:
    facts:
      ohms_tolerance_percent: 0.1
      picofarads_tolerance_percent: 0.2
      cells:
        - ohms:
            - [2920, 3400, 3970, 4630, 5400, 6300, 7340]
            - [8560, 9990, 11700, 13600, 15900, 18500, 21600]
            - [25200, 29300, 34200, 2700, 3150, 3670, 4280]
            - [5000, 5830, 6800, 7930, 9250, 10800, 12600]
            - [14700, 17100, 20000, 23300, 27200, 31700, 37000]
          picofarads:
            - [54.8, 47, 596, 511, 438, 375, 322]
            - [276, 237, 203, 174, 149, 128, 110]
            - [94, 80.5, 69.1, 59.2, 50.8, 643, 552]
            - [473, 405, 348, 298, 256, 219, 188]
            - [161, 138, 118, 101, 87, 74.6, 63.9]
        - ohms:
            - [4280, 5400, 6800, 8560, 10800, 13600, 17100]
            - [21600, 27200, 34200, 2920, 3670, 4630, 5830]
            - [7340, 9250, 11700, 14700, 18500, 23300, 29300]
            - [37000, 3150, 3970, 5000, 6300, 7930, 9990]
            - [12600, 15900, 20000, 25200, 31700, 2700, 3400]
          picofarads:
            - [87, 69.1, 54.8, 643, 511, 405, 322]
            - [256, 203, 161, 128, 101, 80.5, 63.9]
            - [50.8, 596, 473, 375, 298, 237, 188]
            - [149, 118, 94, 74.6, 59.2, 47, 552]
            - [438, 348, 276, 219, 174, 138, 110]
        - ohms:
            - [6300, 8560, 11700, 15900, 21600, 29300, 2700]
            - [3670, 5000, 6800, 9250, 12600, 17100, 23300]
            - [31700, 2920, 3970, 5400, 7340, 9990, 13600]
            - [18500, 25200, 34200, 3150, 4280, 5830, 7930]
            - [10800, 14700, 20000, 27200, 37000, 3400, 4630]
          picofarads:
            - [138, 101, 74.6, 54.8, 596, 438, 322]
            - [237, 174, 128, 94, 69.1, 50.8, 552]
            - [405, 298, 219, 161, 118, 87, 63.9]
            - [47, 511, 375, 276, 203, 149, 110]
            - [80.5, 59.2, 643, 473, 348, 256, 188]
        - ohms:
            - [9250, 17100, 31700, 3970, 7340, 13600, 25200]
            - [3150, 5830, 10800, 20000, 37000, 4630, 8560]
            - [15900, 29300, 3670, 6800, 12600, 23300, 2920]
            - [5400, 9990, 18500, 34200, 4280, 7930, 14700]
            - [27200, 3400, 6300, 11700, 21600, 2700, 5000]
          picofarads:
            - [219, 118, 63.9, 511, 276, 149, 80.5]
            - [643, 348, 188, 101, 54.8, 438, 237]
            - [128, 69.1, 552, 298, 161, 87, 47]
            - [375, 203, 110, 59.2, 473, 256, 138]
            - [74.6, 596, 322, 174, 94, 50.8, 405]
        - ohms:
            - [13600, 27200, 3670, 7340, 14700, 29300, 3970]
            - [7930, 15900, 31700, 4280, 8560, 17100, 34200]
            - [4630, 9250, 18500, 37000, 5000, 9990, 20000]
            - [2700, 5400, 10800, 21600, 2920, 5830, 11700]
            - [23300, 3150, 6300, 12600, 25200, 3400, 6800]
          picofarads:
            - [348, 174, 87, 643, 322, 161, 80.5]
            - [596, 298, 149, 74.6, 552, 276, 138]
            - [69.1, 511, 256, 128, 63.9, 473, 237]
            - [118, 59.2, 438, 219, 110, 54.8, 405]
            - [203, 101, 50.8, 375, 188, 94, 47]
        - ohms:
            - [20000, 3400, 8560, 21600, 3670, 9250, 23300]
            - [3970, 9990, 25200, 4280, 10800, 27200, 4630]
            - [11700, 29300, 5000, 12600, 31700, 5400, 13600]
            - [34200, 5830, 14700, 37000, 6300, 15900, 2700]
            - [6800, 17100, 2920, 7340, 18500, 3150, 7930]
          picofarads:
            - [552, 219, 87, 511, 203, 80.5, 473]
            - [188, 74.6, 438, 174, 69.1, 405, 161]
            - [63.9, 375, 149, 59.2, 348, 138, 54.8]
            - [322, 128, 50.8, 298, 118, 47, 276]
            - [110, 643, 256, 101, 596, 237, 94]
