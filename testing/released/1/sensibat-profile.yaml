format: packproof-profile
version: 1
device: sensibat

# The source describes a design. It gives no limit, part value, register map or protocol, so every value
# here is an example. Replace them with those agreed with the supplier, then set example to false.
example: true

# A position is the 6-bit counter's value: 8 x column + row. Cells, rows and columns count from 0.
matrix:
  rows: 5 # 5 rows of 7 sensors, or 7 rows of 5
  reference_row: last # its multiplexer input comes after the sensors' rows; or first
  # What the counter does where there is neither a sensor nor a reference resistor.
  unused_positions: open # it stops there, and the divider gives 0 V; or ignored: it gives anything; or skipped
  reference_ohms: [1500, 47000, 1800, 56000, 2200, 68000, 1200] # one for each column

clock_edge: rising # or falling, or both

enable:
  # gates_clock: while it is inactive, CLK is ignored. resets_counter: while it is inactive, the position is 0.
  # runs_scan: while it is active, the circuit steps as in autonomous mode; while inactive, CLK steps it. Or none.
  function: gates_clock
  active: high # or low

autonomous: # or false
  step_seconds: 0.2
  tolerance_percent: 10

sleep: # or false
  timeout_seconds: 10 # from the last CLK edge
  tolerance_percent: 10
  max_milliamps: 0.5 # asleep, from whichever source feeds the 5 V rail

power: selectable # the 5 V rail comes from the cell or the connector, by a jumper; or only cell, or only external
cell_volts: { min: 3.0, nominal: 3.7, max: 4.2 }

seconds:
  power_off: 0.5 # how long the supply stays off to reset a circuit
  start_up: 0.5 # from power on until it works
  settle: 0.05 # from a CLK edge until the divider, the timer and the I2C registers show the new position
  wake: 0.1 # from the CLK edge that wakes it until it works; that edge may or may not step it

temperature:
  divider_ohms: 10000 # from the divider's output to cell negative
  multiplexer_ohms: 3 # of each of the two that are in series with an element
  # R = ohms_at_25 x exp(beta x (1/T - 1/298.15 K)). For a linear sensor, give percent_per_kelvin in place of beta.
  curve: { ohms_at_25: 10000, beta: 3435 }
  test_celsius: [0, 25, 45, 60] # what a programmable resistor stands in for

# The timer gives 1 / (ln 2 x (ra + 2 rb) x C). The counter that selects a resistor also selects the capacitor of the
# same row and column. In the reference row and at unused positions all switches are off, but for the calibration channel.
pressure:
  ra_ohms: 10000
  rb_ohms: 100000
  switch_picofarads: 2 # of a switch that is off, in series with its element
  calibration_picofarads: 220
  calibration_column: 0 # the place in the reference row that selects the calibration channel

i2c:
  address: 0x28 # of the stand-alone circuit
  module_addresses: [0x28, 0x29, 0x2A, 0x2B, 0x2C, 0x2D] # cell 0 first
  on_register: 0x10 # the frequency at the present position, with its switch on
  off_register: 0x14 # the frequency with all switches off
  bytes: 2 # unsigned; 2 is an SMBus word, 3 or 4 a block
  byte_order: low_first # or high_first
  hertz_per_count: 2

module: # or false
  report_seconds: 0.1 # the period of each cell's report
  scan_seconds: 10 # from a scan request to its last value
  command_seconds: 0.1 # from a command until the balancing channels have followed it
  balance_milliamps: { min: 80, max: 120 } # at the nominal cell voltage
  # Message.Signal in the DBC file given with --dbc, or in the built-in example.
  signals:
    balance: Switches.Balance # bit n loads cell n
    spare: Switches.Spare # bit n is the CLK of cell n
    scan: ScanRequest.Start
    report_cell: CellReport.Cell
    cell_volts: CellReport.CellVoltage
    lower_volts: CellReport.LowerVoltage
    element_cell: ElementReport.Cell
    row: ElementReport.Row
    column: ElementReport.Column
    celsius: ElementReport.Temperature
    picofarads: ElementReport.Capacitance

limits:
  resistance_percent: 2 # an element against the fixture
  reference_percent: 2 # a reference resistor against its value above
  supply_effect_percent: 0.5 # the change in the divider's ratio over the cell's voltage range
  resistance_crosstalk_percent: 1 # the change in an element when another changes
  temperature_kelvin: 1
  cell_millivolts: 10 # a cell voltage against the source's
  timer_law_percent: 3 # the period's slope against ln 2 x (ra + 2 rb)
  timer_linearity_percent: 2 # a period against the fitted line
  capacitance_percent: 3 # an element against the fixture
  calibration_percent: 3
  capacitance_crosstalk_percent: 2 # what an unselected element adds, as a share of what it adds when selected
  frequency_percent: 0.5 # the I2C registers against the counter, and against each other
  isolation_volts: 25.2 # applied to the I2C bus
  leakage_microamps: 1
  rail_volts: { min: 4.75, max: 5.25 }
  divider_milliamps: 5 # the most that the cell gives while the rail is fed from outside
  idle_milliamps: 2 # the change in the current of a cell that is not being balanced
