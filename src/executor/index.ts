/** All that the shell may use of the layers below it. */
export { decodeSource } from '../csv/decode.js';
export { createRowWriter } from '../csv/row-writer.js';
export { checkDirectory } from '../storage/check.js';
export { upgradeDirectory } from '../storage/upgrade.js';
export type { ByteSource, Host, Progress, Result, RowStream } from './context.js';
export { compressingFor, type Content, refuseMisleadingName } from './copy/file-names.js';
export { listFunctions } from './functions/catalog.js';
export { dumpDatabase } from './schema/dump.js';
export { Session } from './session.js';
export { SETTINGS } from './settings.js';
export { tableFunctions } from './sources/registry.js';
