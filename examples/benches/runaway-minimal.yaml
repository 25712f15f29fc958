format: packproof-bench
version: 1
device: runaway
simulated: true # remove this on a real bench

# The controller on an ECU that is simply powered.
instruments:
  adapter:
    driver: slcan # or: { driver: socketcan, interface: can0, bitrate: 500000 }
    address: 127.0.0.1:15701 # really: /dev/ttyACM0
    bitrate: 500000

channels:
  can: { instrument: adapter }
