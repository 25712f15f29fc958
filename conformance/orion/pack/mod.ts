export * from "./applied.ts";
export * from "./curves.ts";
export * from "./directions.ts";
export * from "./known_state.ts";
export * from "./pack.ts";
export * from "./pack_clause.ts";
export * from "./thermistors.ts";
