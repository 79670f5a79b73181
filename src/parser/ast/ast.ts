/** The abstract syntax tree: the union of all statements, and the nodes of the files beside this one. */
import type { Do } from './block-nodes.js';
import type { CopyFrom, CopyTo, Plannable } from './data-statement-nodes.js';
import type { SchemaStatement } from './schema-statement-nodes.js';
import type {
  Explain,
  LockTable,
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
  | Plannable
  | Do
  | CopyFrom
  | CopyTo
  | TransactionControl
  | LockTable
  | Use
  | SetSetting
  | ShowSetting
  | Explain
  | StorageCommand
  | SchemaStatement;
