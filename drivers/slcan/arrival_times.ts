// A CANdapter's clock was seen to run 0.5 % slow.
const SLOWEST_CLOCK = 1.01;
const TICK = 0.001;
// Adapters' counters wrap after 60 or 65.5 s.
const LONGEST_GAP = 30;

/**
 * Times frames from a serial adapter. A frame was on the bus no later than it arrived, and no later than the frame
 * before it plus the gap that the adapter counted. The earlier of the two leaves out the computer's delays.
 */
export class ArrivalTimes {
  #last?: { stamp: number; arrival: number; latest: number };
  #floor = -Infinity;

  timeOf(arrival: number, stamp: number | undefined): number {
    const last = this.#last;
    const follows = last && stamp !== undefined && stamp >= last.stamp && arrival - last.arrival < LONGEST_GAP;
    const latest = follows ? Math.min(arrival, last.latest + (stamp - last.stamp) * TICK * SLOWEST_CLOCK) : arrival;
    // Some firmware fills the field with zeros.
    this.#last = stamp ? { stamp, arrival, latest } : undefined;
    return this.#floor = Math.max(this.#floor, Math.min(arrival, latest + TICK));
  }
}
