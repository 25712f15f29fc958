format: packproof-bench
version: 1
device: orion
simulated: true # remove this on a real bench

# Every channel of the Orion suite, for 12 cells. The accuracies are examples: take yours from the data sheets.
instruments:
  adapter: { driver: slcan, model: candapter, address: 127.0.0.1:15401, bitrate: 500000 }
  adapter2: { driver: slcan, address: 127.0.0.1:15402, bitrate: 250000 }
  psu: { driver: scpi, model: rs-hmp, address: 127.0.0.1:15403, accuracy: { absolute: 0.02, percent: 0.05 } }
  lower: &abs
    driver: scpi
    model: bloomy-abs
    address: 127.0.0.1:15404
    accuracy: { absolute: 0.0005 }
    current_accuracy: { absolute: 0.002 }
    calibration_due: 2030-01-31
  upper: { <<: *abs, address: 127.0.0.1:15405 }
  tap_box: { driver: scpi, model: iet-prs-200, address: 127.0.0.1:15406, accuracy: { percent: 1 } }
  leak_box: { driver: scpi, model: iet-prs-200, address: 127.0.0.1:15407, accuracy: { percent: 1 } }
  resistors: { driver: modbus, address: 127.0.0.1:15408, accuracy: { percent: 0.1 } } # a card that takes ohms
  io: { driver: modbus, address: 127.0.0.1:15409 } # relays, isolated inputs and a duty-cycle input
  plate: { driver: modbus, address: 127.0.0.1:15410, accuracy: { absolute: 0.5 } } # the hot plate's controller
  scanner: # a multiplexed meter that is not built in
    driver: scpi
    address: 127.0.0.1:15411
    dialect:
      errors: SYST:ERR?
      functions:
        ohms: { kind: analogIn, unit: ohm, outputs: 20, read: "MEAS:RES? {range},(@1{n:2})" }
        ac_volts: { kind: analogIn, unit: V, outputs: 20, read: "MEAS:VOLT:AC? {range},(@1{n:2})" }
  generator: # a function generator, into an amplifier with a gain of 3
    driver: scpi
    address: 127.0.0.1:15412
    dialect:
      errors: SYST:ERR?
      functions:
        pilot:
          kind: analogOut
          unit: "%"
          setup: [OUTP:LOAD INF, FUNC SQU, FREQ 1000, VOLT:HIGH 4, VOLT:LOW -4]
          set: ["FUNC:SQU:DCYC {value}"]
          on: [OUTP ON]
          off: [OUTP OFF]

channels:
  can: { instrument: adapter }
  can2: { instrument: adapter2 }
  canTermination: { instrument: scanner, output: 1, range: 100000, accuracy: { absolute: 1, percent: 0.1 } }
  can2Termination: { instrument: scanner, output: 2, range: 100000, accuracy: { absolute: 1, percent: 0.1 } }

  alwaysOnPower: { instrument: psu, output: 1, current_limit: 1, max: 30 }
  readyPower: { instrument: psu, output: 2, current_limit: 1, max: 30 }
  chargePower: { instrument: psu, output: 3, current_limit: 1, max: 30 }

  cells:
    units:
      - { instrument: lower, current_limit: 0.5 }
      - { instrument: upper, current_limit: 0.5 }
    max: 5 # ORI-SAFE-02 needs a little more, as from an NGI N83624 with relays as its "wires"
  tapResistance: { instrument: tap_box }
  currentLow: { instrument: lower, output: 1, min: 0, max: 5 }
  currentHigh: { instrument: lower, output: 2, min: 0, max: 5 }
  current2Low: { instrument: lower, output: 3, min: 0, max: 5 }
  current2High: { instrument: lower, output: 4, min: 0, max: 5 }

  # The relay in series with the first lets the rig break its wire.
  thermistor1: {
    instrument: resistors,
    holding_register: 0,
    type: float32,
    min: 0,
    switch: { instrument: io, coil: 4 },
  }
  thermistor2: { instrument: resistors, holding_register: 2, type: float32, min: 0 }
  thermistor3: { instrument: resistors, holding_register: 4, type: float32, min: 0 }
  thermistor4: { instrument: resistors, holding_register: 6, type: float32, min: 0 }
  thermistor5: { instrument: resistors, holding_register: 8, type: float32, min: 0 }
  thermistor6: { instrument: resistors, holding_register: 10, type: float32, min: 0 }
  thermistor7: { instrument: resistors, holding_register: 12, type: float32, min: 0 }
  thermistor8: { instrument: resistors, holding_register: 14, type: float32, min: 0 }
  remoteThermistor: { instrument: resistors, holding_register: 16, type: float32, min: 0 }
  remoteLinkCut: { instrument: io, coil: 3 }
  heatSink: { instrument: plate, holding_register: 0, type: int16, scale: 0.1, max: 100, accuracy: { absolute: 0.5 } }

  leak: { instrument: leak_box }
  isolationSignal: { instrument: scanner, output: 3, range: 10, accuracy: { absolute: 0.005, percent: 0.1 } }

  input1: { instrument: io, coil: 0 }
  input2: { instrument: io, coil: 1 }
  input3: { instrument: io, coil: 2 }

  dischargeEnable: { instrument: io, discrete_input: 0 }
  chargeEnable: { instrument: io, discrete_input: 1 }
  chargerSafety: { instrument: io, discrete_input: 2 }
  multiPurposeEnable: { instrument: io, discrete_input: 3 }
  output1: { instrument: io, discrete_input: 4 }
  output2: { instrument: io, discrete_input: 5 }
  output3: { instrument: io, discrete_input: 6 }
  output4: { instrument: io, discrete_input: 7 }

  dischargeLimitVolts: { instrument: lower, output: 1, accuracy: { absolute: 0.005 } }
  chargeLimitVolts: { instrument: lower, output: 2, accuracy: { absolute: 0.005 } }
  stateOfChargeVolts: { instrument: lower, output: 3, accuracy: { absolute: 0.005 } }

  fanEnable: { instrument: io, discrete_input: 8 }
  fanDuty: { instrument: io, input_register: 0, scale: 0.01, accuracy: { absolute: 0.2 } }
  fanFeedback: { instrument: lower, output: 5, min: 0, accuracy: { absolute: 0.005 } }

  j1772Pilot: { instrument: generator, max: 99, accuracy: { absolute: 0.05 } }
  j1772Proximity:
    instrument: resistors
    holding_register: 18
    type: float32
    min: 0
    switch: { instrument: io, coil: 5 }
  j1772Request: { instrument: io, discrete_input: 9 }

  operator: { manual: true }

# A normally closed button, so that a broken wire stops the run too.
emergency_stop: { instrument: io, discrete_input: 15, active_low: true }
