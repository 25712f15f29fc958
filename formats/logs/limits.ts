/** The longest line of a text log, in bytes. */
export const MAX_LINE_BYTES = 64 * 1024;
/** How many lines in a row may be blank or unreadable. */
export const MAX_USELESS_LINES = 100_000;
/** How many zero bytes in all a text log may hold; loggers that lose power leave them. */
export const MAX_ZERO_BYTES = 256 * 2 ** 20;
/** The size to which one compressed block of a BLF or MDF file may grow. Writers use 128 KB to 4 MB. */
export const MAX_BLOCK_BYTES = 32 * 2 ** 20;
/** The most buses in one log. */
export const MAX_CHANNELS = 64;
/** How much of a text log is looked at to tell its format and the meaning of its columns. */
export const SAMPLE_BYTES = 256 * 1024;
/** How many times its size a gzip file may unpack to, once past `GZIP_FREE_BYTES`. */
export const MAX_GZIP_GROWTH = 100;
/** What any gzip file may unpack to. */
export const GZIP_FREE_BYTES = 256 * 2 ** 20;
