/** The functions in FROM that take a JSON value apart into rows. */
import { ownText } from '../../executor/runtime/text/own-text.js';
import { JSON_TYPES, type JsonTypeName } from '../../functions/json/path.js';
import { recordReader } from '../../functions/json/to-record.js';
import type { TableFunction } from '../../planner/row-source.js';
import { sqlError } from '../../types/error.js';
import { asText, elementsOf, kindOf, membersOf } from '../../types/json/json-text.js';
import { type Field, TEXT } from '../../types/sql-type.js';
import type { Row } from '../../types/value.js';
import { inBatches, resolveTableFunction } from './single-column-function.js';

const ESTIMATED_ROWS = 10;

interface Expansion extends Pick<TableFunction, 'description' | 'columnsFrom'> {
  /** The function's name after `json_` or `jsonb_`. */
  readonly suffix: string;
  readonly takes: 'array' | 'object';
  /** Unset if the call gives the columns. */
  readonly fields?: (type: JsonTypeName) => Field[];
  readonly expander: (fields: readonly Field[]) => (text: string) => Iterable<Row>;
}

const KEY: Field = { name: 'key', type: TEXT };
const TEXT_VALUE: Field = { name: 'value', type: TEXT };
const jsonValue = (name: JsonTypeName): Field => ({ name: 'value', type: { name } });

function* mapped<Part>(parts: Iterable<Part>, rowOf: (part: Part) => Row): Iterable<Row> {
  for (const part of parts) yield rowOf(part);
}

const AS_RECORD: Pick<Expansion, 'takes' | 'expander'> = {
  takes: 'object',
  expander(fields) {
    const rowOf = recordReader(fields, ownText);
    return (text) => [rowOf(text)];
  },
};

const AS_RECORDS: Pick<Expansion, 'takes' | 'expander'> = {
  takes: 'array',
  expander(fields) {
    const rowOf = recordReader(fields, ownText);
    return (text) => mapped(elementsOf(text), rowOf);
  },
};

const EXPANSIONS: readonly Expansion[] = [
  {
    suffix: 'array_elements',
    description: 'The elements of an array.',
    takes: 'array',
    fields: (type) => [jsonValue(type)],
    expander: () => (text) => mapped(elementsOf(text), (element) => [ownText(element, text)]),
  },
  {
    suffix: 'array_elements_text',
    description: 'The elements of an array, as text.',
    takes: 'array',
    fields: () => [TEXT_VALUE],
    expander: () => (text) => mapped(elementsOf(text), (element) => [ownText(asText(element), text)]),
  },
  {
    suffix: 'each',
    description: 'The keys and values of an object.',
    takes: 'object',
    fields: (type) => [KEY, jsonValue(type)],
    expander: () => (text) => mapped(membersOf(text), (member) => member.map((part) => ownText(part, text))),
  },
  {
    suffix: 'each_text',
    description: 'The keys and values of an object, as text.',
    takes: 'object',
    fields: () => [KEY, TEXT_VALUE],
    expander: () => (text) =>
      mapped(membersOf(text), ([key, value]) => [ownText(key, text), ownText(asText(value), text)]),
  },
  {
    suffix: 'object_keys',
    description: 'The keys of an object.',
    takes: 'object',
    fields: (type) => [{ name: `${type}_object_keys`, type: TEXT }],
    expander: () => (text) => mapped(membersOf(text), ([key]) => [ownText(key, text)]),
  },
  {
    ...AS_RECORD,
    suffix: 'to_record',
    description: 'An object as a row, with the columns that the call lists.',
    columnsFrom: 'alias',
  },
  {
    ...AS_RECORDS,
    suffix: 'to_recordset',
    description: 'An array of objects as rows, with the columns that the call lists.',
    columnsFrom: 'alias',
  },
  {
    ...AS_RECORD,
    suffix: 'populate_record',
    description: 'An object as a row of a table.',
    columnsFrom: 'firstArgument',
  },
  {
    ...AS_RECORDS,
    suffix: 'populate_recordset',
    description: 'An array of objects as rows of a table.',
    columnsFrom: 'firstArgument',
  },
];

function tableFunction(type: JsonTypeName, expansion: Expansion): TableFunction {
  const { suffix, description, takes, fields, columnsFrom, expander } = expansion;
  const name = `${type}_${suffix}`;
  const givesOneRow = columnsFrom !== undefined && takes === 'object';
  return {
    name,
    signature:
      columnsFrom === 'firstArgument'
        ? `${name}(NULL::table, ${type})`
        : `${name}(${type})${fields ? '' : ' AS alias (column type, ...)'}`,
    description,
    columnsFrom,
    bind(_context, args, definitions = []) {
      const { argumentTypes } = resolveTableFunction(name, [`${type} -> ${type}`], args);
      const columns = fields?.(type) ?? definitions;
      const expand = expander(columns);
      return {
        fields: columns,
        isScalar: fields !== undefined && columns.length === 1,
        estimatedRows: givesOneRow ? 1 : ESTIMATED_ROWS,
        argumentTypes,
        open(context, values) {
          const text = values[0] as string | null;
          // A function of one row returns a value and not a set, so its NULL is a row of NULLs.
          if (text === null) return givesOneRow ? [[columns.map(() => null)]] : [];
          if (kindOf(text) === takes) return inBatches(context, expand(text), (row) => row);
          throw sqlError('invalidParameterValue', `cannot call ${name} on a non-${takes}`);
        },
      };
    },
  };
}

export const JSON_TABLE_FUNCTIONS = JSON_TYPES.flatMap((type) => EXPANSIONS.map((each) => tableFunction(type, each)));
