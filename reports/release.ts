/** This release of Packproof. A test keeps it equal to the version in deno.json and package.json. */
export const RELEASE: string = "0.1.0";
