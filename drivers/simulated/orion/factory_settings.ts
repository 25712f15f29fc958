import type { MessageSettings, Settings, SignalSettings } from "./settings.ts";

function signal(name: string, byte: number, bytes: number, factor = 1, signed = false): SignalSettings {
  return { name, byte, bytes, order: "big", signed, factor, offset: 0 };
}

function message(id: number, period_ms: number, signals: SignalSettings[]): MessageSettings {
  return {
    id,
    extended: false,
    length: 8,
    period_ms,
    interface: 1,
    mode: "always",
    checksum: "id_and_length",
    signals,
  };
}

/** What a unit falls back on when it cannot read its profile: the factory messages, and no input or output. */
export function factorySettings(lost: Settings): Settings {
  const settings = structuredClone(lost);
  const { relays, inputs, outputs, can } = settings;
  relays.discharge.enabled = relays.charge.enabled = relays.charger_safety.enabled = false;
  inputs.input1 = inputs.input2 = inputs.input3 = "disabled";
  outputs.output1 =
    outputs.output2 =
    outputs.output3 =
    outputs.output4 =
    outputs.multi_purpose_enable =
      "disabled";
  settings.discharge_limit.continuous_a = settings.charge_limit.continuous_a = 0;
  settings.fan =
    settings.balancing =
    settings.j1772 =
    settings.chademo =
      null;
  can.cell_broadcast.enabled = false;
  can.messages = [
    message(0x6B0, 8, [
      signal("Pack_Current", 0, 2, 0.1, true),
      signal("Pack_Inst_Voltage", 2, 2, 0.1),
      signal("Pack_SOC", 4, 1, 0.5),
      signal("Relay_State", 5, 2),
    ]),
    message(0x6B1, 104, [
      signal("Pack_DCL", 0, 2),
      signal("Pack_CCL", 2, 2),
      signal("High_Temperature", 4, 1, 1, true),
      signal("Low_Temperature", 5, 1, 1, true),
    ]),
  ];
  return settings;
}
