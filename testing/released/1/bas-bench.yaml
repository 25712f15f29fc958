format: packproof-bench
version: 1
device: bas
simulated: true # remove this on a real bench

# Every channel of the BAS suite. The accuracies are examples: take yours from the data sheets.
instruments:
  adapter: { driver: slcan, address: 127.0.0.1:15201, bitrate: 500000 }
  psu:
    driver: scpi
    model: keysight-e36300
    address: 127.0.0.1:15202
    accuracy: { absolute: 0.01, percent: 0.1 }
    calibration_due: 2030-01-31
  ammeter: { driver: scpi, model: keysight-34461a, address: 127.0.0.1:15203, calibration_due: 2030-01-31 }
  wake_meter: { driver: scpi, model: keysight-34461a, address: 127.0.0.1:15204, calibration_due: 2030-01-31 }
  io: { driver: modbus, address: 127.0.0.1:15205 } # relays, isolated inputs and an analog output
  dusttrak: { driver: dusttrak, address: 127.0.0.1:15206, accuracy: { absolute: 2, percent: 5 } }
  generator: { driver: modbus, address: 127.0.0.1:15207 } # the smoke chamber's controller
  chamber: # an instrument that is not built in; take the commands from your chamber's manual
    driver: scpi
    address: 127.0.0.1:15208
    accuracy: { absolute: 1 }
    dialect:
      functions:
        air:
          kind: analogOut
          unit: degC
          set: ["TEMP:SET {value}"]
          until: { ask: "TEMP?", within: 0.5, wait: 3600 }

channels:
  can: { instrument: adapter }
  supply: { instrument: psu, output: 2, current_limit: 0.2, max: 24 }
  request: { instrument: io, coil: 0 }
  requestOpen: { instrument: io, coil: 1 }
  requestSelect: { instrument: io, coil: 2 }
  # 0 to 10 V in millivolts, into an amplifier that gives -16 to 24 V.
  requestVoltage:
    instrument: io
    holding_register: 0
    scale: 0.004
    offset: -16
    min: -14
    max: 24
    accuracy: { absolute: 0.02 }
  wake: { instrument: io, discrete_input: 0 }
  wakeLoad: { instrument: io, coil: 3 }
  target: { instrument: io, coil: 4 }
  supplyCurrent: { instrument: ammeter, range: 0.1, accuracy: { absolute: 0.000005, percent: 0.5 } }
  wakeVoltage: { instrument: wake_meter, range: 100, accuracy: { absolute: 0.002, percent: 0.1 } }
  wakeCurrent: { instrument: wake_meter, range: 0.1, accuracy: { absolute: 0.000005, percent: 0.5 } }
  # A real chamber needs time to mix: add "settle: 60", or what yours takes.
  aerosol: { instrument: generator, holding_register: 0, max: 15000, accuracy: { percent: 3 } }
  aerosolReference: { instrument: dusttrak, fraction: pm2.5 }
  climate: { instrument: chamber, min: -40, max: 90 }
  operator: { manual: true }

safe_order: [requestVoltage, request, supply]

# A normally closed button, so that a broken wire stops the run too.
emergency_stop: { instrument: io, discrete_input: 7, active_low: true }
