/** The bytes that numbers, dates and booleans are spelled with, for the code that scans and prints them as bytes. */
export const PLUS = 0x2b;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const SLASH = 0x2f;
export const ZERO = 0x30;
export const COLON = 0x3a;
export const LOWER_E = 0x65;
export const FIRST_NON_ASCII = 0x80;

/** `true`, and the first four letters of `false`, as little-endian 32-bit words. */
export const WORD_TRUE = 0x65757274;
export const WORD_FALS = 0x736c6166;

/**
 * For testing the four bytes of a word at once, which is known as SWAR (SIMD within a register).
 * `(word - n * EACH_BYTE) & ~word & HIGH_BITS` is not zero exactly if some byte is less than n, because subtracting
 * borrows into the high bit of such a byte. To find a byte equal to b, look for one less than 1 in
 * `word ^ (b * EACH_BYTE)`.
 */
export const EACH_BYTE = 0x01010101;
export const HIGH_BITS = 0x80808080 | 0;
/** `n * EACH_BYTE` for finding the line ends and the control characters below them. */
export const CONTROL_LIMITS = 0x0e0e0e0e;
