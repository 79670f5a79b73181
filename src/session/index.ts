/** All that the shell may use of the layers below it. */
export { decodeSource } from '../formats/decode.js';
export { createRowWriter } from '../formats/row-writer.js';
export { checkDirectory } from '../storage/check/check-directory.js';
export { acceptEditedCatalog, type CatalogTrial } from '../storage/check/edited-catalog.js';
export { Trace } from '../storage/inspect/trace.js';
export { upgradeDirectory } from '../storage/upgrade/upgrade.js';
export type { ByteSource, Host, Progress } from '../planner/context.js';
export type { Result, RowStream } from '../commands/result.js';
export { compressingFor, type Content, refuseMisleadingName } from '../commands/copy/file-names.js';
export { listFunctions } from '../functions/catalog.js';
export { dumpDatabase } from '../commands/schema/dump.js';
export { clientEncodingOf } from './client-encoding.js';
export { Session } from './session.js';
export { SETTINGS } from './settings.js';
export { TABLE_FUNCTIONS } from '../commands/row-sources.js';
