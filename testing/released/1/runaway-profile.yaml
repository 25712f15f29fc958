format: packproof-profile
version: 1
device: runaway

# The source gives no times, no enum values and no algorithm. Agree all of this with the supplier.
seconds:
  cycle: 0.1 # the CAN cycle of inputs and outputs, and the time that one step of compiled code stands for
  reaction: 0.5 # from an input's change until the outputs show it; on an ECU, from frame to frame
  start_up: 2 # from power on, or initialisation, until the outputs count
  power_off: 1 # how long the supply stays off to reset an ECU

enums:
  event_status: { not_detected: 0, high_risk: 1, detected: 2 }
  failure: { none: 0, failed: 2 }
  service_disconnect: { open: 0, closed: 1 }
  # Every state in which detection must work. The first is used wherever the state does not matter.
  vehicle_states: { driving: 3, parked: 0, standby: 1, charging: 2 }

# The values that the parameters have unless a clause varies them.
parameters:
  threshold: 2000 # ppm
  oscillation_cycles: 20
  oscillation_ratio: 0.25
  unit_disabled: false
  pack_map: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16] # the pack of each sensor
# Those that the rig cannot set: any of the above, release_detected and release_warning.
fixed_parameters: []

clean_air: 100 # ppm: what a healthy sensor reads

# The flags whose changes are counted: sensor_faults, communication_failures, pack_warnings or pack_events.
# One that changes in more than oscillation_ratio of the last oscillation_cycles cycles sets diagnostic_oscillation.
oscillating_input: sensor_faults

service_disconnect_open:
  detection: true # gas readings still count
  lost_communication_fails: false # a communication failure still sets the failure output

# On an ECU: the DBC signal of each port. Give your DBC file with --dbc. Write Message.Signal where a name repeats.
# An array is a list of 16 names, or one name with a range such as {1..16}, {0..15} or {01..16}.
ecu:
  volts: 12
  signals:
    vehicle_state: VsmSt
    vehicle_state_valid: VsmStVld
    service_disconnect: ManSrvDiConnSt
    readings: ThermEveDetnSnsrVal_{1..16}
    sensor_faults: ThermEveDetnSnsrFlt_{1..16}
    communication_failures: ThermEveDetnSnsrComFai_{1..16}
    pack_warnings: BatPkgSysWarn_{1..16}
    pack_events: BatPkgThermEve_{1..16}
    bad_system: BatPkgBadHvBatSys
    pack_map: HvtrdBatPkgIdxMap_{1..16}
    oscillation_cycles: HvtrdCanCycNoToDetOscn
    release_detected: HvtrdMalfDiLock
    oscillation_ratio: HvtrdOscnDetnThd
    unit_disabled: HvtrdThermEveDetnUnitDi
    threshold: HvtrdThermEveDetnUnitThd
    release_warning: HvtrdWarnDiLock
    event_status: HvBatThermEveDetd
    failure: HvBatThermEveDetnFai
    diagnostic_pack: DiagcBatPkg # the pack, by pack_map, of the sensor whose reading was detected
    diagnostic_warning: DiagcWarn # set when high risk returns to not detected, until release_warning
    diagnostic_oscillation: DiagcOscn
  # Values for other signals in the messages that the rig sends; the rest have all bits 0.
  constants: {}
  # Alive counters in those messages, each with its highest value: { GasAlive: 14 }.
  counters: {}
  # Check bytes in them, over the prefix (such as a data ID) and the frame's other bytes. The algorithm is sum, xor or
  # the name of a CRC: { GasCrc: { algorithm: CRC-8/SAE-J1850, prefix: [0x23, 0x01] } }.
  checksums: {}

# As compiled code: the exported names, and each structure's members in their C order, with natural alignment.
# Types: boolean, int8, uint8, int16, uint16, int32, uint32, single, double, and enum, which is int32.
# Begin the name of any member that is no port with other_. For code that takes pointers in place of global
# variables, leave a structure's symbol out and list it in arguments.
library:
  initialize: HvThermRunawyDetnCtlr_initialize
  step: HvThermRunawyDetnCtlr_step
  arguments: { initialize: [], step: [] }
  inputs:
    symbol: HvThermRunawyDetnCtlr_U
    members:
      vehicle_state: enum
      vehicle_state_valid: boolean
      service_disconnect: enum
      readings: single[16]
      sensor_faults: boolean[16]
      communication_failures: boolean[16]
      pack_warnings: boolean[16]
      pack_events: boolean[16]
      bad_system: boolean
  outputs:
    symbol: HvThermRunawyDetnCtlr_Y
    members:
      event_status: enum
      failure: enum
      diagnostic_pack: uint8
      diagnostic_warning: boolean
      diagnostic_oscillation: boolean
  parameters:
    symbol: HvThermRunawyDetnCtlr_P
    members:
      oscillation_ratio: single
      oscillation_cycles: uint16
      threshold: uint16
      pack_map: uint8[16]
      release_detected: boolean
      unit_disabled: boolean
      release_warning: boolean
