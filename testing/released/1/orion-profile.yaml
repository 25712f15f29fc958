format: packproof-profile
version: 1
device: orion

# The settings that the supplier programmed, as the vendor's utility shows them, and the tolerances agreed for the
# test. These values describe the simulated unit: replace every one. null switches a feature off. Times are seconds,
# also where the utility shows minutes. A table has one [degrees C, value] row for every 5 C; the nearest row counts,
# and the end rows hold beyond the ends.

cells:
  count: 12 # populated cells in series, remote modules included; they must be on consecutive taps from the first
  min_v: 2.5
  max_v: 3.7
  max_while_charging_v: 3.65 # takes the place of max_v in charge mode
  resistance_mohm: # nominal, of one cell, by the average temperature
    [[-10, 4], [-5, 3.6], [0, 3.2], [5, 2.8], [10, 2.5], [15, 2.2], [20, 2], [25, 2], [30, 2], [35, 1.8], [40, 1.6]]
  busbars: # compensation; cells count from 1
    - { cell: 7, mohm: 0.5 }
  remote_modules: 0

pack: # optional limits on the whole pack's voltage
  min_v: 33
  max_v: 43.2

current_sensor: # null for none
  rating_a: 200 # of one sensor's high range
  low_range_a: 20 # beyond it the low range rises to 122.5 % of its span, and stays there
  zero_v: 2.5 # both signals at 0 A
  span_v: 2 # how far a signal rises at a discharge of its whole range
  inverted: false # true if discharge lowers the signals
  count: 1 # 2 for parallel sensors, whose currents add

thermistors:
  populated: [1, 2, 3, 4, 5, 6] # those on the pack
  intake: 8 # measures the air, and is no pack temperature
  ohms_at_25c: 10000
  beta_k: 3380
  expansion_modules: 1 # the rig plays them on CAN interface 1

discharge_limit:
  continuous_a: 100
  by_temperature_a: # caps a pulse too; the lower of the rows for the coldest and the hottest thermistor counts
    [[-25, 0], [-20, 20], [-15, 35], [-10, 50], [-5, 65], [0, 80], [5, 95], [10, 120], [15, 150], [20, 160], [25, 160],
     [30, 160], [35, 160], [40, 150], [45, 110], [50, 70], [55, 30], [60, 0]]
  cut_offs: null # { min_c: -20, max_c: 55 } if the firmware has separate parameters for them
  by_soc: { threshold_pct: 30, a_per_pct: 5 } # falls from continuous_a below the threshold
  pulse: { limit_pct: 150, time_s: 3, rest_pct: 60, rest_s: 4 } # of continuous_a; a current above that is a pulse
  over_current_margin_a: 10 # how far past the limit a relay with over_current lets the current go
  analog_max_a: 200 # the limit that gives 5 V

charge_limit:
  continuous_a: 60
  while_charging_a: 40 # the most in charge mode
  by_temperature_a:
    [[0, 0], [5, 15], [10, 35], [15, 70], [20, 100], [25, 100], [30, 100], [35, 100], [40, 80], [45, 45], [50, 20], [55, 0]]
  cut_offs: null
  by_soc: { threshold_pct: 80, a_per_pct: 2 } # falls from continuous_a above the threshold
  pulse: { limit_pct: 150, time_s: 2, rest_pct: 50, rest_s: 3 }
  over_current_margin_a: 8
  analog_max_a: 120

state_of_charge:
  capacity_ah: 3
  charged_pct: 96
  drift_points: # by open-circuit cell voltage; direction is up, down or both
    - { cell_v: 2.8, soc_pct: 10, direction: down }
    - { cell_v: 3.0, soc_pct: 35, direction: down }
    - { cell_v: 3.45, soc_pct: 70, direction: up }
    - { cell_v: 3.58, soc_pct: 90, direction: up }
  drift_delay_s: 6
  drift_pct_per_s: 2
  capacity_by_temperature_pct: [[-10, 60], [-5, 65], [0, 70], [5, 75], [10, 80], [15, 90], [20, 100]]
  weak_pack_below_pct: 60 # state of health

relays:
  discharge:
    enabled: true
    over_current: true
    needs_ready: true
    # null stays off until reset. It returns once the limit and the state of charge are at least these; null skips one.
    returns: { after_s: 2, limit_a: 30, soc_pct: 40, after_over_current: true }
  charge:
    enabled: true
    over_current: true
    # Here the state of charge must be at most soc_pct.
    returns: { after_s: 2, limit_a: 20, soc_pct: 65, after_over_current: false }
  charger_safety:
    enabled: true
    over_current: true
    returns: below_soc # after a full charge: never, while_balancing, always or below_soc
    after_s: 4
    soc_pct: 90 # for below_soc
  most_returns_per_minute: 3 # of each of discharge and charge enable; one more is refused until a power cycle

interlock: { sets_code: true, stops_discharge: true }

failsafe:
  voltage_ramp_s: 4 # for both limits to fall to zero

isolation: { fault_ohm: 250000 } # the faintest leak that the chosen sensitivity must find

balancing:
  start_v: 3.5
  delta_v: 0.02
  min_v: 3.2
  cycle_s: 5 # the longest time from one pause to the next, in a cool unit

fan:
  on_c: 35 # by the hottest thermistor
  pwm: { least_pct: 20, pct_per_c: 5 } # null for a fixed speed
  warm_below_c: 10 # by the coldest thermistor; needs an intake thermistor
  monitor: { min_v: 2, max_v: 4 } # sound feedback while the fan is on

inputs: # disabled, keep_awake, clear_codes, alternate_charge_limit, alternate_min_cell, charger_plugged_in, j1772
  input1: keep_awake
  input2: clear_codes
  input3: alternate_charge_limit
  alternate_charge_limit_a: 50
  alternate_min_cell_v: 2.9

outputs: # disabled, error, interlock, isolation, j1772_active, or one of the functions whose settings follow
  output1: error
  output2: low_temperature
  output3: can_controlled
  output4: idle
  multi_purpose_enable: contactor
  low_soc: { on_pct: 42, off_pct: 48 }
  low_temperature: { on_c: 5, off_c: 10 }
  high_cell: { on_v: 3.42, off_v: 3.38 }
  low_cell: { on_v: 3.1, off_v: 3.15 }
  low_discharge_limit: { on_a: 40, off_a: 60 }
  low_charge_limit: { on_a: 20, off_a: 32 }
  can_controlled: { id: 0x350, byte: 2 } # on interface 1: 1 in that byte, counted from 0, is on, and 0 is off
  contactor: { min_cell_v: 2.4, max_cell_v: 3.8, min_c: -25, max_c: 65, inverted: false } # on while all is well
  idle: { below_a: 5, after_s: 6 }

# Needs two inputs set to j1772. In mode limit the charge limit follows the pilot; in mode on_off a station that offers
# less than charger_needs_a is refused. Example: { mode: limit, mains_v: 120, efficiency_pct: 90, charger_needs_a: 12 }
j1772: null

chademo:
  max_v: 43 # the highest voltage that the unit gives the station
  status_byte: 5 # of message 0x102, counted from 0; one description of the unit has 4

password: true # whether one is set; never write it here

readings: # where the manual disagrees with itself; the other choices follow each
  balanced_cells: rule # example
  pack_cycles: example # formula
  voltage_steps: either # present, continuous
  cell_out_of_range: own_direction # all_outputs
  third_analog_output: state_of_charge # current
  keep_awake: supplies_lost # supplies_present
  pack_voltage: sum # tap
  resistance_step: both # amperes, sensor_range
  drift_direction: optional # required

tolerances: # agreed between buyer and supplier, since the manual gives none
  cell_v: 0.005
  pack_v: 0.3
  current_a: 0.5 # plus current_pct of the value
  current_pct: 2
  over_range_current_pct: 5 # takes the place of current_pct above the sensor's rating
  temperature_c: 1
  resistance_pct: 10
  soc_pct: 1.5
  limit_a: 1
  analog_v: 0.05
  fan_duty_pct: 2
  balancing_current_pct: 25 # about 200 mA
  self_test_s: 0.04 # about 100 ms of load on each cell at power-up
  timer_pct: 5 # a set time may be off by this plus timer_s
  timer_s: 0.3
  enforcement_s: 0.1 # about 500 ms
  response_s: 0.5 # from a change in the pack to the limit or output that follows, beside the message's period
  cut_off_s: 1 # from a voltage out of range to a zero limit
  fault_s: 2 # from a wiring or sensor fault to its code and failsafe; a real unit may need minutes
  isolation_fault_s: 5 # from a leak to its code
  start_up_s: 2 # from power to limits and outputs
  sleep_s: 2 # from losing READY and CHARGE to silence

test: # the pack at rest, where every clause begins; nothing may derate or drift there
  cell_v: 3.3
  temperature_c: 25 # also assumed for thermistors that the bench does not drive
  supply_v: 12
  power_off_s: 0.5 # long enough for the unit to lose power; a real one needs some seconds
  enforcement_a: 10 # a current that must count as still flowing
  high_tap_ohm: 100000 # a tap resistance that must count as an open wire
  open_taps: null # how many taps to open, spread over the pack; null opens every one

can:
  interface_1: { bit_rate: 500000, terminated: true }
  interface_2: { bit_rate: 250000, terminated: false }
  # The unit's messages, 15 at most. With --dbc their layouts and periods come from the utility's export, and only
  # interface and mode are taken from here.
  #   interface: 1 (the default), 2 or both
  #   mode:      always (the default); charge: only with CHARGE power; ready: only with READY power and no CHARGE power
  #   checksum:  none (the default); id_and_length or bytes_only: the last byte is the low byte of that sum
  #   signals:   named as the utility exports them. byte counts from 0; a flag has a bit, 0 being the lowest.
  #              Unless stated: bytes 1, order big, signed false, factor 1, offset 0. Value = raw x factor + offset.
  messages:
    - id: 0x6B0
      period_ms: 8
      checksum: id_and_length
      signals:
        - { name: Pack_Current, byte: 0, bytes: 2, signed: true, factor: 0.1 }
        - { name: Pack_Inst_Voltage, byte: 2, bytes: 2, factor: 0.1 }
        - { name: Pack_SOC, byte: 4, factor: 0.5 }
        - { name: Relay_State, byte: 5, bytes: 2 }
    - id: 0x6B1
      period_ms: 104
      checksum: id_and_length
      signals:
        - { name: Pack_DCL, byte: 0, bytes: 2 }
        - { name: Pack_CCL, byte: 2, bytes: 2 }
        - { name: High_Temperature, byte: 4, signed: true }
        - { name: Low_Temperature, byte: 5, signed: true }
    - id: 0x6B2
      period_ms: 104
      checksum: bytes_only
      signals:
        - { name: High_Cell_Voltage, byte: 0, bytes: 2, factor: 0.0001 }
        - { name: Low_Cell_Voltage, byte: 2, bytes: 2, factor: 0.0001 }
        - { name: Average_Temperature, byte: 4, signed: true }
        - { name: Isolation_ADC, byte: 5, bytes: 2 }
    - id: 0x6B3
      period_ms: 104
      signals:
        - { name: Failsafe_Statuses, byte: 0, bytes: 2 }
        - { name: Current_Limits_Status, byte: 2, bytes: 2 }
        - { name: DTC_Flags_1, byte: 4, bytes: 2 }
        - { name: DTC_Flags_2, byte: 6, bytes: 2 }
    - id: 0x6B4
      length: 2
      period_ms: 504
      mode: ready
      signals:
        - { name: Pack_DCL, byte: 0, bytes: 2, order: little }
    - id: 0x1806E5F4
      period_ms: 808
      mode: charge
      signals:
        - { name: Pack_CCL, byte: 2, bytes: 2, factor: 0.1 }
    - id: 0x355
      length: 4
      period_ms: 504
      interface: 2
      signals:
        - { name: Pack_SOC, byte: 0, bytes: 2, order: little }
        - { name: Pack_Health, byte: 2, bytes: 2, order: little }
  # One cell in each frame, in turn. The period, from frame to frame, is a multiple of 4 ms.
  cell_broadcast: { enabled: true, id: 0x036, period_ms: 48, interface: 1 }
  # Agreed: how far a message's mean period may be off, how late a single frame may be, and a terminator's tolerance.
  period_tolerance_percent: 2
  late_by_ms: 10
  termination_tolerance_percent: 5
  # The vendor does not publish the rest of this section. Correct it where your unit differs. Bit 0 is the lowest.
  relay_bits:
    discharge: 0
    charge: 1
    charger_safety: 2
    fault_lamp: 3
    input_1: 4
    always_on_power: 5
    ready_power: 6
    charge_power: 7
    input_2: 8
    input_3: 9
    output_2: 11
    output_3: 12
    output_4: 13
    enable: 14
    output_1: 15
  limit_reason_bits:
    discharge_soc: 0
    discharge_resistance: 1
    discharge_temperature: 2
    discharge_cell_voltage: 3
    discharge_pack_voltage: 4
    voltage_failsafe: 6
    remote_module: 7
    charge_soc: 9
    charge_resistance: 10
    charge_temperature: 11
    charge_cell_voltage: 12
    charge_pack_voltage: 13

# Diagnostics, on interface 1. What is not broadcast is asked for here.
obd2:
  request_id: 0x7E3
  reply_id: 0x7EB
  # Service 0x22 identifiers that rest on one public source. Correct or remove them where your unit differs; an entry
  # for any other signal replaces the built-in one. Unless stated: bytes 2, signed false, factor 1.
  values:
    Pack_Amphours: { id: 0xF010, factor: 0.1 }
    Total_Pack_Cycles: { id: 0xF018 }
    Fan_Speed: { id: 0xF02B, bytes: 1 }
    Requested_Fan_Speed: { id: 0xF02C, bytes: 1 }
    Internal_Temperature: { id: 0xF02D, bytes: 1, signed: true }
    J1772_Plug_State: { id: 0xF030, bytes: 1 }
    J1772_AC_Current_Limit: { id: 0xF031, bytes: 1 }
    Input_Supply_Voltage: { id: 0xF046, factor: 0.1 }
    Isolation_ADC: { id: 0xF04B }
  # Identifiers of the lifetime counters, if you know any, such as power_ups: { id: ... }. The operator reads the others.
  counters: {}
  # The first of the identifiers that give 12 cells each.
  cell_resistances_id: 0xF200
  cell_open_voltages_id: 0xF300
