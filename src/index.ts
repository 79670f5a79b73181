/** RookDB as a library. Whatever is exported here has to keep working in every later release. */
export { open } from './library/database.js';
export type { Database, Field, OpenOptions, Parameter, QueryResult, Statement, Value } from './library/api.js';
export { RookError } from './types/error.js';
