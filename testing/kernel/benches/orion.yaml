# A pack at rest. The only stimulus is the thermistor expansion module, which the rig plays on CAN.
device: orion
simulated: true
instruments:
  adapter: { driver: socketcan, interface: vcan0, bitrate: 500000 }
channels:
  can: { instrument: adapter }
  alwaysOnPower: { fixed: 12, accuracy: { absolute: 0.2 } }
  readyPower: { fixed: 12, accuracy: { absolute: 0.2 } }
  cells: { fixed: 3.3, count: 12, accuracy: { absolute: 0.002 } }
