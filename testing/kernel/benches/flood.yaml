simulated: true
instruments:
  adapter: { driver: socketcan, interface: flood }
channels:
  can: { instrument: adapter }
