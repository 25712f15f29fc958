format: packproof-bench
version: 1
device: runaway

# Build it first: cc -shared -fPIC -o controller.so controller.c
instruments:
  code: { driver: library, file: controller.so, hang_seconds: 2 }

channels:
  library: { instrument: code }
