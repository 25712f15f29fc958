import type { Firmware } from "./firmware.ts";
import { Hold } from "./hold.ts";
import { CODE } from "./trouble_codes.ts";

/** Less than this is no current, to the watchdog. */
const FLOWING_AMPS = 1;
const CRANKING_VOLTS = 5;

/** The voltage, relay and supply failsafes. */
export class Failsafes {
  voltage = false;
  /** Seconds since the voltage failsafe began. */
  voltageFor = 0;
  remoteLost = false;
  /** The first cell whose tap was found open. */
  openTap = -1;
  relay = false;
  supply = false;
  #relayFor = 0;
  readonly #openWire = new Hold();
  readonly #tooLow = new Hold();
  readonly #tooHigh = new Hold();
  readonly #link = new Hold();
  readonly #lowSupply = new Hold();
  readonly #discharge = new Hold();
  readonly #charge = new Hold();
  readonly #charger = new Hold();

  constructor(readonly unit: Firmware) {}

  get holdsOutputsOff(): boolean {
    return this.relay || this.supply || (this.voltage && this.unit.bug === "voltage-failsafe-cuts-at-once");
  }

  /** After each scan. */
  checkVoltages(dt: number): void {
    const { pins, cells, traits, settings, codes, bug } = this.unit;
    if (this.voltage) this.voltageFor += dt;
    const tap = this.#findOpenTap();
    if (this.#openWire.lasted(traits.openWireTime, tap >= 0, dt)) {
      this.openTap = tap;
      this.#distrustCells(CODE.openWire);
    }
    if (this.#tooLow.lasted(traits.implausibleTime, cells.lowest < traits.leastPlausibleVolts, dt)) {
      this.#distrustCells(CODE.cellTooLow);
    }
    if (this.#tooHigh.lasted(traits.implausibleTime, cells.highest > traits.mostPlausibleVolts, dt)) {
      this.#distrustCells(CODE.cellTooHigh);
    }
    const linkCut = settings.cells.remote_modules > 0 && pins.remoteLinkCut && bug !== "lost-remote-unnoticed";
    if (this.#link.lasted(traits.implausibleTime, linkCut, dt)) {
      this.remoteLost = true;
      this.#distrustCells(CODE.internalLink);
    }

    const patience = pins.supply < CRANKING_VOLTS ? traits.deepSagTime : traits.lowSupplyTime;
    const low = this.#lowSupply.lasted(patience, pins.supply < traits.lowSupplyVolts, dt);
    if (low) codes.set(CODE.supply);
    else if (bug === "supply-code-withdrawn") codes.withdraw(CODE.supply);
    this.supply = low || (this.supply && bug === "supply-failsafe-latches");
  }

  /** After each sample of the current: what was switched off must stop. */
  enforce(dt: number): void {
    const { sensor, dischargeEnable, chargeEnable, chargerSafety, settings, chargeMode, traits, bug } = this.unit;
    if (this.relay) {
      this.#relayFor += dt;
      if (bug === "relay-latch-lets-go" && this.#relayFor > 1 && Math.abs(sensor.amps) < 1) this.relay = false;
      return;
    }
    const { discharge, charge, charger_safety } = settings.relays;
    const all = bug === "disabled-relay-enforced";
    const out = sensor.amps >= FLOWING_AMPS;
    const into = sensor.amps <= -FLOWING_AMPS;
    const time = traits.enforcementTime;
    const load = this.#discharge.lasted(time, out && (discharge.enabled || all) && !dischargeEnable.on, dt);
    const source = this.#charge.lasted(time, into && (charge.enabled || all) && !chargeEnable.on, dt);
    const watchesCharger = chargeMode && charger_safety.enabled && bug !== "charger-safety-not-enforced";
    const charger = this.#charger.lasted(time, into && watchesCharger && !chargerSafety.on, dt);
    if (!load && !source && !charger) return;

    const { codes, records: { counters } } = this.unit;
    if (load) codes.set(CODE.dischargeEnforcement);
    if (source) codes.set(CODE.chargeEnforcement);
    if (charger) codes.set(CODE.chargerSafetyEnforcement);
    if (load || bug === "enforcements-counted-as-discharge") counters.discharge_enforcements++;
    else counters.charge_enforcements++;
    this.relay = true;
    this.#relayFor = 0;
    this.#discharge.seconds = this.#charge.seconds = this.#charger.seconds = -1;
  }

  clear(): void {
    this.voltage = this.remoteLost = false;
    if (this.unit.bug !== "ramp-not-rearmed") this.voltageFor = 0;
    this.openTap = -1;
    if (this.unit.bug !== "relay-latch-outlasts-clearing") this.relay = false;
  }

  #findOpenTap(): number {
    const { pins, cells, traits, bug } = this.unit;
    if (pins.firstTapOhms >= traits.openWireOhms) return 0;
    const checked = bug === "last-tap-unchecked" ? cells.count - 1 : cells.count;
    for (let cell = 0; cell < checked; cell++) if (pins.openTaps[cell]) return cell;
    return -1;
  }

  #distrustCells(code: number): void {
    this.voltage = true;
    this.unit.codes.set(code);
  }
}
