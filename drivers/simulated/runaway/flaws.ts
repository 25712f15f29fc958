/** A slip in the controller's code. */
export type Bug =
  | "no-diagnostics"
  | "fourth-status"
  | "signed-threshold"
  | "short-history"
  | "starts-latched"
  | "last-sensor-unread"
  | "detects-at-threshold"
  | "fixed-threshold"
  | "last-event-unread"
  | "last-warning-unread"
  | "bad-system-unread"
  | "risk-outranks"
  | "fault-ends-loop"
  | "believes-faulty"
  | "last-fault-unread"
  | "believes-lost"
  | "last-loss-unread"
  | "nan-is-healthy"
  | "counts-rises-only"
  | "pools-oscillations"
  | "fixed-window"
  | "no-latch"
  | "either-release"
  | "latch-stuck"
  | "no-warning"
  | "warning-stuck"
  | "release-masks"
  | "disable-unread"
  | "disabled-still-fails"
  | "disabled-ignores-packs"
  | "blind-in-one-state"
  | "needs-valid-state"
  | "disconnect-flips-detection"
  | "disconnect-flips-failure"
  | "map-unread"
  | "map-inverted";

/** How a controller departs from a sound one. */
export interface Flaws {
  bug: Bug;
  /** Seconds from an input's frame to the outputs' frames, which then do not wait for the cycle. */
  reaction: number;
}
