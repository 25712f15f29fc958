format: packproof-profile
version: 1
device: bas

# Where the data sheet (EN) and the product specification (ZH) disagree, choose a reading.
identifier: 0x3C4 # or 0x667 (EN table 5)
byte_order: high_first # or low_first (the start bits of EN table 10)
counter_byte: 6 # or 5 (EN table 6)
alarm_release: self # the sensor leaves an alarm once the air is clean; or bms: only REQUEST going low ends it
can_with_request_low: alarm_or_fault # these start CAN in ECO mode; or never (EN 4.1.1)
byte_7: crc # or eeprom_fault (EN table 9): 0 while the EEPROM is sound
accuracy: absolute # the 15 % is against the true concentration; or between_units (ZH 3.1)
# With between_units: the mean reading of the agreed reference units at 5000 ug/m3.
# reference_units_reading: 5000
wake_current: table_4 # 0.6 to 1.8 mA; or table_7: 6 to 18 mA

# No source names the CRC. Leave it to be identified, name it (CRC-8/SAE-J1850), or spell it out:
# crc: { polynomial: 0x1D, init: 0xFF, reflect_in: false, reflect_out: false, xor_out: 0xFF }
crc: identify

# The sources give none of the limits below. Agree them with the supplier; reports mark them as agreed.
tolerance_percent:
  period: 10 # of 1 s
  eco_cycle: 10 # of 12.2 s
  eco_awake: 10 # of 200 ms

seconds:
  start_up: 3 # from power on until the sensor works
  eco_entry: 2 # from REQUEST going low until the last frame, and until WAKE is low
  fault_report: 3 # from a fault until a frame reports it; in ECO mode, one cycle more
  self_release: 15 # from the air clearing until the sensor is back in ECO mode by itself
  power_off: 1 # how long the supply stays off to reset the sensor
  climate_soak: 1800 # at each temperature, before the sensor is tried

# Supply voltages at which the sensor must report a fault, and still be able to send it.
test_volts:
  over: 18
  under: 6.5
