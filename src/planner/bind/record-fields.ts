/** Finds the columns of a function such as `json_to_record`, which has none of its own. */
import type { FunctionTable } from '../../parser/ast/ast.js';
import type { TypedAlias } from '../../parser/ast/typed-alias.js';
import { sqlError } from '../../types/error.js';
import { nameKey } from '../../types/names.js';
import type { Field } from '../../types/sql-type.js';
import { findTable } from '../relations.js';
import type { TableFunction } from '../row-source.js';
import type { Scope } from './scope.js';
import { findUserType, resolveUserType } from './user-types.js';

type FunctionCall = Omit<FunctionTable, 'kind'>;

/** The columns of `AS t (a INT)`. An unquoted name is in lower case, since it is matched with data. */
function listedFields({ columns = [], types }: TypedAlias, { binding: { context, sql } }: Scope): Field[] {
  return types.map((type, i) => {
    const { text, start: at } = columns[i];
    if (findUserType(context, type)?.domain)
      throw sqlError('featureNotSupported', 'a domain in a column definition list is not supported', { at });
    return { name: sql[at] === '"' ? text : nameKey(text), type: resolveUserType(context, type) };
  });
}

/** The columns of the table that a first argument `NULL::name` names. Undefined for `NULL::record`. */
function tableFields({ name, args, start }: FunctionCall, { binding }: Scope): readonly Field[] | undefined {
  const first = args[0]?.value;
  const isNull = first?.kind === 'cast' && first.operand.kind === 'literal' && first.operand.type === 'null';
  const written = isNull ? first.type.written : undefined;
  if (!written) {
    const message = `${name} is not supported with another first argument than NULL::table or NULL::record`;
    throw sqlError('featureNotSupported', message, { at: start });
  }
  if (nameKey(written.text) === 'record') return undefined;
  const table = findTable(binding.context, written);
  binding.references.push({ relation: table.definition.name, span: written });
  return table.definition.columns.map(({ name, type }) => ({ name, type }));
}

/** The columns that the call defines, if any, and the arguments that are left to be bound as values. */
export function definedFields({ name, signature, columnsFrom }: TableFunction, call: FunctionCall, scope: Scope) {
  const ofTable = columnsFrom === 'firstArgument' ? tableFields(call, scope) : undefined;
  const list = call.alias && 'types' in call.alias ? (call.alias as TypedAlias) : undefined;
  if ((list !== undefined) !== (columnsFrom !== undefined && !ofTable)) {
    const message = `a column definition list is ${list ? 'not allowed' : 'required'} for ${name}`;
    throw sqlError('syntaxError', message, { at: call.start, hint: `call it as ${signature}` });
  }
  return {
    fields: list ? listedFields(list, scope) : ofTable,
    args: columnsFrom === 'firstArgument' ? call.args.slice(1) : call.args,
  };
}
