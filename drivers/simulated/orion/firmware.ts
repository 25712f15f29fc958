import type { Cancel, Clock } from "../../../rig/clock.ts";
import type { Frame } from "../../../rig/frame.ts";
import type { Random } from "../random.ts";
import { Balancer } from "./balancer.ts";
import type { Board } from "./board.ts";
import { startBroadcast } from "./broadcast.ts";
import type { Bug } from "./bugs.ts";
import { CellScanner } from "./cell_scanner.ts";
import { Chademo } from "./chademo.ts";
import { ChargerSafety } from "./charger_safety.ts";
import { CurrentLimit } from "./current_limit.ts";
import { CurrentSensor } from "./current_sensor.ts";
import { EnableRelay } from "./enable_relay.ts";
import { Failsafes } from "./failsafes.ts";
import { Fan } from "./fan.ts";
import { Health } from "./health.ts";
import { Inputs } from "./inputs.ts";
import { IsoTpResponder } from "./iso_tp_responder.ts";
import { Isolation } from "./isolation.ts";
import { J1772 } from "./j1772.ts";
import { obd2Services } from "./obd2_services.ts";
import { Outputs } from "./outputs.ts";
import type { Pins } from "./pins.ts";
import type { Records } from "./records.ts";
import { Resistances } from "./resistances.ts";
import type { Retained } from "./retained.ts";
import type { Settings } from "./settings.ts";
import { relayWord } from "./signals.ts";
import { StateOfCharge } from "./state_of_charge.ts";
import { Statistics } from "./statistics.ts";
import { Temperatures } from "./temperatures.ts";
import type { Traits } from "./traits.ts";
import type { TroubleCodes } from "./trouble_codes.ts";

const SLOW_PERIOD = 0.1;

/** The firmware from one start to the next sleep, reset or loss of power. Every latch ends with it. */
export class Firmware {
  readonly clock: Clock;
  readonly random: Random;
  readonly pins: Pins;
  readonly traits: Traits;
  readonly bug: Bug | undefined;
  readonly records: Records;
  readonly cellOffsets: Float64Array;
  readonly codes: TroubleCodes;

  readonly inputs: Inputs;
  readonly sensor: CurrentSensor;
  readonly cells: CellScanner;
  readonly temperatures: Temperatures;
  readonly resistances: Resistances;
  readonly soc: StateOfCharge;
  readonly health: Health;
  readonly failsafes: Failsafes;
  readonly dischargeLimit: CurrentLimit;
  readonly chargeLimit: CurrentLimit;
  readonly dischargeEnable: EnableRelay;
  readonly chargeEnable: EnableRelay;
  readonly chargerSafety: ChargerSafety;
  readonly balancer: Balancer;
  readonly isolation: Isolation;
  readonly fan: Fan;
  readonly j1772: J1772;
  readonly outputs: Outputs;
  readonly #chademo: Chademo;
  readonly #statistics: Statistics;
  readonly #diagnostics: IsoTpResponder;

  chargeMode = false;
  /** The cell voltage limits in force. */
  leastCellVolts = 0;
  mostCellVolts = 0;
  relayWord = 0;
  #running = false;
  #timers: Cancel[] = [];

  constructor(board: Board, readonly settings: Settings, readonly retained: Retained) {
    this.clock = board.clock;
    this.random = board.random;
    this.pins = board.pins;
    this.traits = board.traits;
    this.bug = board.traits.bug;
    this.records = board.records;
    this.cellOffsets = board.cellOffsets;
    this.codes = retained.codes;
    this.inputs = new Inputs(this);
    this.sensor = new CurrentSensor(this);
    this.cells = new CellScanner(this);
    this.temperatures = new Temperatures(this);
    this.resistances = new Resistances(this);
    this.soc = new StateOfCharge(this);
    this.health = new Health(this);
    this.failsafes = new Failsafes(this);
    this.dischargeLimit = new CurrentLimit(this, "discharge");
    this.chargeLimit = new CurrentLimit(this, "charge");
    this.dischargeEnable = new EnableRelay(this, this.dischargeLimit);
    this.chargeEnable = new EnableRelay(this, this.chargeLimit);
    this.chargerSafety = new ChargerSafety(this);
    this.balancer = new Balancer(this);
    this.isolation = new Isolation(this);
    this.fan = new Fan(this);
    this.j1772 = new J1772(this);
    this.outputs = new Outputs(this);
    this.#chademo = new Chademo(this);
    this.#statistics = new Statistics(this);
    this.#diagnostics = new IsoTpResponder(
      this.clock,
      obd2Services(this),
      (data) => this.pins.can1.transmit({ id: settings.obd2.reply_id, data }),
    );
  }

  /** Boots, tests the balancing circuits, and runs. */
  start(waking: boolean): void {
    const { clock, traits: { bootTime, selfTestTime } } = this;
    this.#timers = [
      clock.after(bootTime, () => this.balancer.beginSelfTest(waking)),
      clock.after(bootTime + selfTestTime, () => this.#run()),
    ];
  }

  stop(): void {
    for (const cancel of this.#timers) cancel();
    this.#diagnostics.stop();
    this.#running = false;
  }

  hear(interfaceNumber: 1 | 2, frame: Frame): void {
    if (!this.#running) return;
    if (interfaceNumber === 2) return this.#chademo.hear(frame);
    if (frame.id === this.settings.obd2.request_id && !frame.extended) return this.#diagnostics.hear(frame.data);
    this.temperatures.hear(frame);
    this.outputs.hear(frame);
  }

  /** Clears the codes and the failsafes that they hold. A fault that is still there sets its code again. */
  clearCodes(): void {
    this.codes.bits = 0;
    this.failsafes.clear();
    this.sensor.clear();
    this.temperatures.clear();
  }

  #run(): void {
    const { clock, traits } = this;
    this.#running = true;
    this.balancer.endSelfTest();
    this.temperatures.update(0);
    this.resistances.refresh();
    this.sensor.sample(0);
    this.isolation.poll(0);
    this.#scan(0);
    this.#timers = [
      clock.every(traits.currentPeriod, () => this.#sample(traits.currentPeriod)),
      clock.every(traits.cellScanPeriod, () => this.#scan(traits.cellScanPeriod)),
      clock.every(SLOW_PERIOD, () => this.#housekeep(SLOW_PERIOD)),
      clock.every(traits.isolationPeriod, () => this.isolation.poll(traits.isolationPeriod)),
      ...startBroadcast(this),
    ];
  }

  #sample(dt: number): void {
    this.sensor.sample(dt);
    this.soc.count(this.sensor.amps, dt);
    this.#switchRelays(dt);
    this.failsafes.enforce(dt);
  }

  #scan(dt: number): void {
    const { inputs, settings: { cells: bounds, inputs: { alternate_min_cell_v } } } = this;
    this.cells.scan();
    this.j1772.update();
    inputs.update();
    this.chargeMode = inputs.charge;
    this.leastCellVolts = inputs.alternateMinCell ? alternate_min_cell_v ?? bounds.min_v : bounds.min_v;
    this.mostCellVolts = this.chargeMode ? Math.min(bounds.max_v, bounds.max_while_charging_v) : bounds.max_v;
    this.resistances.watch(dt);
    this.failsafes.checkVoltages(dt);
    this.dischargeLimit.update(dt);
    this.chargeLimit.update(dt);
    this.#switchRelays(0);
    this.outputs.update(dt);
    this.relayWord = relayWord(this);
  }

  #switchRelays(dt: number): void {
    this.dischargeEnable.update(dt);
    this.chargeEnable.update(dt);
    this.chargerSafety.update(dt);
    if (this.outputs.driveRelays()) this.relayWord = relayWord(this);
  }

  #housekeep(dt: number): void {
    this.temperatures.update(dt);
    this.resistances.refresh();
    this.soc.update(dt);
    this.health.update();
    this.balancer.update(dt);
    this.fan.update(dt);
    this.#chademo.update(dt);
    this.#statistics.update(dt);
  }
}
