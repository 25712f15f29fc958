device: runaway
simulated: true
instruments:
  adapter: { driver: socketcan, interface: vcan0, bitrate: 500000 }
channels:
  can: { instrument: adapter }
