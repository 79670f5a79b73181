import type { Value } from './value.js';

/** Every condition that RookDB reports, under PostgreSQL's name for it and with its SQLSTATE. */
export const SQLSTATE = {
  featureNotSupported: '0A000',
  stackedDiagnosticsAccessedWithoutActiveHandler: '0Z002',
  caseNotFound: '20000',
  cardinalityViolation: '21000',
  dataException: '22000',
  stringDataRightTruncation: '22001',
  numericValueOutOfRange: '22003',
  nullValueNotAllowed: '22004',
  invalidDatetimeFormat: '22007',
  datetimeFieldOverflow: '22008',
  invalidTimeZoneDisplacementValue: '22009',
  invalidUseOfEscapeCharacter: '2200C',
  sequenceGeneratorLimitExceeded: '2200H',
  arraySubscriptError: '2202E',
  substringError: '22011',
  divisionByZero: '22012',
  invalidPrecedingOrFollowingSize: '22013',
  invalidArgumentForNtile: '22014',
  intervalFieldOverflow: '22015',
  invalidArgumentForNthValue: '22016',
  invalidRegularExpression: '2201B',
  invalidArgumentForLogarithm: '2201E',
  invalidArgumentForPowerFunction: '2201F',
  invalidArgumentForWidthBucket: '2201G',
  invalidRowCountInLimit: '2201W',
  invalidRowCountInOffset: '2201X',
  characterNotInRepertoire: '22021',
  invalidParameterValue: '22023',
  invalidEscapeSequence: '22025',
  invalidTextRepresentation: '22P02',
  badCopyFileFormat: '22P04',
  untranslatableCharacter: '22P05',
  restrictViolation: '23001',
  notNullViolation: '23502',
  foreignKeyViolation: '23503',
  uniqueViolation: '23505',
  checkViolation: '23514',
  activeTransaction: '25001',
  readOnlyTransaction: '25006',
  noActiveTransaction: '25P01',
  dependentObjectsStillExist: '2BP01',
  invalidSavepoint: '3B001',
  undefinedDatabase: '3D000',
  undefinedSchema: '3F000',
  serializationFailure: '40001',
  insufficientPrivilege: '42501',
  syntaxError: '42601',
  invalidName: '42602',
  nameTooLong: '42622',
  duplicateColumn: '42701',
  ambiguousColumn: '42702',
  undefinedColumn: '42703',
  undefinedObject: '42704',
  duplicateObject: '42710',
  duplicateAlias: '42712',
  ambiguousFunction: '42725',
  groupingError: '42803',
  datatypeMismatch: '42804',
  wrongObjectType: '42809',
  invalidForeignKey: '42830',
  cannotCoerce: '42846',
  undefinedFunction: '42883',
  generatedAlways: '428C9',
  reservedName: '42939',
  undefinedTable: '42P01',
  undefinedParameter: '42P02',
  duplicateDatabase: '42P04',
  duplicateTable: '42P07',
  invalidColumnReference: '42P10',
  invalidTableDefinition: '42P16',
  invalidObjectDefinition: '42P17',
  indeterminateDatatype: '42P18',
  invalidRecursion: '42P19',
  windowingError: '42P20',
  insufficientResources: '53000',
  diskFull: '53100',
  outOfMemory: '53200',
  programLimitExceeded: '54000',
  statementTooComplex: '54001',
  tooManyColumns: '54011',
  tooManyArguments: '54023',
  objectNotInPrerequisiteState: '55000',
  objectInUse: '55006',
  lockNotAvailable: '55P03',
  queryCanceled: '57014',
  ioError: '58030',
  undefinedFile: '58P01',
  duplicateFile: '58P02',
  raiseException: 'P0001',
  noDataFound: 'P0002',
  tooManyRows: 'P0003',
  assertFailure: 'P0004',
  internalError: 'XX000',
  dataCorrupted: 'XX001',
  indexCorrupted: 'XX002',
} as const;

export type Condition = keyof typeof SQLSTATE;

/**
 * What every failed operation throws.
 *
 * @example
 * try {
 *   db.exec('INSERT INTO t VALUES (1)');
 * } catch (error) {
 *   if (error instanceof RookError && error.code === '23505') console.log('already there');
 * }
 */
export class RookError extends Error {
  override readonly name = 'RookError';
  /** The SQLSTATE, as PostgreSQL would report it. */
  readonly code: string;
  /** What might help, such as `did you mean "name"?`. */
  hint: string | undefined;
  /** Where in the SQL text the fault lies, counted from 1 in UTF-16 units. */
  position: number | undefined;

  constructor(code: string, message: string, details: { hint?: string; position?: number } = {}) {
    super(message);
    this.code = code;
    this.hint = details.hint;
    this.position = details.position;
  }
}

/** Makes the error for a condition. `at` is an offset into the statement's text, counted from 0. */
export function sqlError(
  condition: Condition,
  message: string,
  details: { hint?: string; at?: number } = {},
): RookError {
  const position = details.at === undefined ? undefined : details.at + 1;
  return new RookError(SQLSTATE[condition], message, { hint: details.hint, position });
}

/** Runs `action`, and points any error that has no position yet at the offset `at`. */
export function pointingAt<T>(at: number, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof RookError) error.position ??= at + 1;
    throw error;
  }
}

/** The result of `action`, or undefined if it throws a RookError. */
export function unlessRefused<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof RookError) return undefined;
    throw error;
  }
}

/** A failed UNIQUE or foreign key. It carries the key, so that a bulk load can go back and find the line. */
export class KeyViolation extends RookError {
  constructor(
    condition: 'uniqueViolation' | 'foreignKeyViolation',
    message: string,
    readonly key: { readonly columns: readonly string[]; readonly values: readonly Value[] },
    hint?: string,
  ) {
    super(SQLSTATE[condition], message, { hint });
  }
}
