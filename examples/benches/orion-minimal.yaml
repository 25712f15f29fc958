format: packproof-bench
version: 1
device: orion
simulated: true # remove this on a real bench

# The unit on a pack at rest, or on a resistor ladder, with its own current sensor and thermistors. The rig switches
# READY power, and plays the thermistor expansion module on CAN.
instruments:
  adapter:
    driver: slcan
    model: candapter
    address: 127.0.0.1:15301 # really: /dev/ttyUSB0
    bitrate: 500000
  relays:
    driver: modbus
    address: 127.0.0.1:15302 # really: /dev/ttyUSB1

channels:
  can: { instrument: adapter }
  alwaysOnPower: { fixed: 12, accuracy: { absolute: 0.2 }, switch: { instrument: relays, coil: 0 } }
  readyPower: { fixed: 12, accuracy: { absolute: 0.2 }, switch: { instrument: relays, coil: 1 } }
  cells: { fixed: 3.3, count: 12, accuracy: { absolute: 0.002 } }
