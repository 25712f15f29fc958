# CAN controllers and GPIO alone: a relay switches a fixed supply.
device: bas
simulated: true
instruments:
  adapter: { driver: socketcan, interface: can0, bitrate: 500000, simulate_on: can1 }
  pins: { driver: gpio, chip: bas-bench, time_uncertainty: 0.02 } # the simulator takes time to pass an edge on
channels:
  can: { instrument: adapter }
  supply: { fixed: 12, accuracy: { absolute: 0.2 }, switch: { instrument: pins, line: POWER, active_low: true } }
  request: { instrument: pins, line: REQUEST }
  wake: { instrument: pins, line: 3 }
  aerosol: { fixed: 0, accuracy: { absolute: 50 } }
emergency_stop: { instrument: pins, line: STOP, active_low: true }
