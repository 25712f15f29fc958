/** The `can` and `obd2` sections of the profile that `init` writes. */
export const WIRE_TEMPLATE = `can:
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
`;
