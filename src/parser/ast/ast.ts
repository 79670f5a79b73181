/** The abstract syntax tree: the union of all statements, and the nodes of the files beside this one. */
import type { CopyFrom, CopyTo, Delete, Insert, Update } from './data-statement-nodes.js';
import type { Query } from './query-nodes.js';
import type { SchemaStatement } from './schema-statement-nodes.js';
import type {
  Explain,
  SetSetting,
  ShowSetting,
  StorageCommand,
  TransactionControl,
  Use,
} from './session-statement-nodes.js';

export type * from './block-nodes.js';
export type * from './data-statement-nodes.js';
export type * from './expression-nodes.js';
export type * from './query-nodes.js';
export type * from './schema-statement-nodes.js';
export type * from './session-statement-nodes.js';

export type Statement =
  | Query
  | Insert
  | Update
  | Delete
  | CopyFrom
  | CopyTo
  | TransactionControl
  | Use
  | SetSetting
  | ShowSetting
  | Explain
  | StorageCommand
  | SchemaStatement;
