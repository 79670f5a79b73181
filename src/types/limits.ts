/** Past any of these, the refusal is quick and names the limit. */
export const MAX_OBJECT_NAME_LENGTH = 63;
export const MAX_COLUMN_NAME_LENGTH = 255;
export const MAX_COLUMNS = 2000;
/** One value, one CSV record, one statement. */
export const MAX_VALUE_BYTES = 128 * 1024 * 1024;
/** Expressions and subqueries inside one another. Flat chains do not count. */
export const MAX_NESTING = 200;
export const MAX_ARRAY_DIMENSIONS = 6;
export const MAX_ARRAY_ELEMENTS = 2 ** 24;
export const MAX_JOINED_TABLES = 128;
export const MAX_PAGES = 2 ** 32 - 1;
