format: packproof-bench
version: 1
device: bas
simulated: true # remove this on a real bench

# A USB-CAN adapter, and any 12 V supply with REQUEST tied to it: enough to judge the sensor's frames.
instruments:
  adapter:
    driver: slcan # or: { driver: socketcan, interface: can0, bitrate: 500000 }
    address: 127.0.0.1:15101 # really: /dev/ttyACM0
    bitrate: 500000

channels:
  can: { instrument: adapter }
  supply: { fixed: 12, accuracy: { absolute: 0.2 } }
  request: { fixed: true }
  aerosol: { fixed: 0, accuracy: { absolute: 50 } } # room air
