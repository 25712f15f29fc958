# Every instrument of the BAS suite, over SocketCAN, GPIO, SCPI, Modbus TCP and Modbus RTU.
device: bas
simulated: true
instruments:
  adapter: { driver: socketcan, interface: can0, bitrate: 500000, simulate_on: can1 }
  pins: { driver: gpio, chip: bas-bench, time_uncertainty: 0.02 }
  psu:
    driver: scpi
    model: keysight-e36300
    address: 127.0.0.1:15202
    accuracy: { absolute: 0.01, percent: 0.1 }
  ammeter: { driver: scpi, model: keysight-34461a, address: 127.0.0.1:15203 }
  wake_meter: { driver: scpi, model: keysight-34461a, address: 127.0.0.1:15204 }
  io: { driver: modbus, address: /tmp/relays }
  dusttrak: { driver: dusttrak, address: 127.0.0.1:15206, accuracy: { absolute: 2, percent: 5 } }
  generator: { driver: modbus, address: 127.0.0.1:15207 }
  chamber:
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
  request: { instrument: pins, line: REQUEST }
  requestOpen: { instrument: io, coil: 1 }
  requestSelect: { instrument: io, coil: 2 }
  requestVoltage:
    instrument: io
    holding_register: 0
    scale: 0.004
    offset: -16
    min: -14
    max: 24
    accuracy: { absolute: 0.02 }
  wake: { instrument: pins, line: WAKE }
  wakeLoad: { instrument: io, coil: 3 }
  target: { instrument: io, coil: 4 }
  supplyCurrent: { instrument: ammeter, range: 0.1, accuracy: { absolute: 0.000005, percent: 0.5 } }
  wakeVoltage: { instrument: wake_meter, range: 100, accuracy: { absolute: 0.002, percent: 0.1 } }
  wakeCurrent: { instrument: wake_meter, range: 0.1, accuracy: { absolute: 0.000005, percent: 0.5 } }
  aerosol: { instrument: generator, holding_register: 0, max: 15000, accuracy: { percent: 3 } }
  aerosolReference: { instrument: dusttrak, fraction: pm2.5 }
  climate: { instrument: chamber, min: -40, max: 90 }
safe_order: [requestVoltage, request, supply]
