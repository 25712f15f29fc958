export { idsWith, simulate, type Trial } from "../selftest/trial.ts";
