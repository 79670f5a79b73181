import type { SqlType } from '../../types/sql-type.js';
import type { Alias } from './query-nodes.js';

/** `AS t (a INT, b TEXT)`, which tells a function such as `json_to_record` what columns to return. */
export interface TypedAlias extends Alias {
  /** One for each of the `columns`. */
  readonly types: readonly SqlType[];
}
