/**
 * Every SQL type, and its definition. To add a type, write its definition in `definitions`, add its name to
 * `TypeName`, and list it here.
 */
import { arrayType } from './definitions/array-type.js';
import { booleanType } from './definitions/boolean-type.js';
import { byteaType } from './definitions/bytea-type.js';
import { citextType } from './definitions/citext-type.js';
import { dateType, timestampType, timestamptzType, timeType } from './definitions/datetime-types.js';
import { enumType } from './definitions/enum-type.js';
import { floatType, realType } from './definitions/float-types.js';
import { bigintType, intType, smallintType } from './definitions/integer-types.js';
import { intervalType } from './definitions/interval-type.js';
import { jsonbType, jsonType, recordType } from './definitions/json-types.js';
import { cidrType, inetType } from './definitions/network-types.js';
import { numericType } from './definitions/numeric-type.js';
import { uuidType } from './definitions/uuid-type.js';
import type { SqlType, TypeName } from './sql-type.js';
import { charType, textType, unknownType, varcharType } from './definitions/text-types.js';
import { oidType } from './definitions/oid-type.js';
import { tidType } from './definitions/tid-type.js';
import type { TypeDefinition } from './type-definition.js';

export const TYPE_DEFINITIONS: Readonly<Record<TypeName, TypeDefinition>> = {
  smallint: smallintType,
  int: intType,
  bigint: bigintType,
  real: realType,
  float: floatType,
  numeric: numericType,
  boolean: booleanType,
  text: textType,
  varchar: varcharType,
  char: charType,
  citext: citextType,
  date: dateType,
  time: timeType,
  timestamp: timestampType,
  timestamptz: timestamptzType,
  interval: intervalType,
  inet: inetType,
  cidr: cidrType,
  bytea: byteaType,
  uuid: uuidType,
  json: jsonType,
  jsonb: jsonbType,
  record: recordType,
  tid: tidType,
  oid: oidType,
  enum: enumType,
  array: arrayType(definitionOf),
  unknown: unknownType,
};

function each(spellings: string, substitute: string): [string, string][] {
  return spellings.split(' ').map((spelling) => [spelling, substitute]);
}

/** PostgreSQL's types that RookDB lacks, and what to use in their place. */
export const UNSUPPORTED_TYPES = new Map([
  ['timetz', 'TIME'],
  ['time with time zone', 'TIME'],
  ['jsonpath', 'the operators ->, #> and @>'],
  ['xml', 'TEXT'],
  ['money', 'NUMERIC(19, 2)'],
  ['bit', 'BOOLEAN or BYTEA'],
  ...each('varbit', 'BYTEA'),
  ...each('tsvector tsquery', 'TEXT, and search it with ILIKE or ~'),
  ...each('point line lseg box path polygon circle', 'a column for each coordinate'),
  ...each('macaddr macaddr8 hstore ltree pg_lsn pg_snapshot txid_snapshot aclitem refcursor', 'TEXT'),
  ...each('int4range int8range numrange tsrange tstzrange daterange', 'a column for each end'),
  ...each(
    'int4multirange int8multirange nummultirange tsmultirange tstzmultirange datemultirange',
    'a table of ranges',
  ),
  ...each('oid xid xid8 cid', 'BIGINT'),
  ...each('oidvector int2vector', 'an array'),
  ...each('regclass regtype regnamespace regproc regprocedure regoper regoperator regrole regconfig', 'TEXT'),
]);

export function definitionOf(type: SqlType): TypeDefinition {
  return TYPE_DEFINITIONS[type.name];
}
