/** How tightly each operator binds, as in PostgreSQL. A higher number binds more tightly. */
export const PRECEDENCE = {
  none: 0,
  or: 1,
  and: 2,
  not: 3,
  is: 4,
  comparison: 5,
  /** BETWEEN, IN, LIKE, ILIKE and SIMILAR TO. */
  predicate: 6,
  otherOperator: 7,
  additive: 8,
  multiplicative: 9,
  power: 10,
  /** COLLATE and AT TIME ZONE. */
  collate: 11,
  sign: 12,
  /** `::` and subscripts. */
  cast: 13,
} as const;

const LEVELS: [precedence: number, operators: string][] = [
  [PRECEDENCE.or, 'OR'],
  [PRECEDENCE.and, 'AND'],
  [PRECEDENCE.is, 'IS ISNULL NOTNULL'],
  [PRECEDENCE.comparison, '= <> != < <= > >='],
  [PRECEDENCE.predicate, 'BETWEEN IN LIKE ILIKE SIMILAR'],
  [PRECEDENCE.additive, '+ -'],
  [PRECEDENCE.multiplicative, '* / %'],
  [PRECEDENCE.power, '^'],
  [PRECEDENCE.collate, 'COLLATE'],
  [PRECEDENCE.cast, ':: ['],
];

/** The precedence of each keyword and symbol that can follow an operand. */
export const INFIX_PRECEDENCE: ReadonlyMap<string | undefined, number> = new Map(
  LEVELS.flatMap(([precedence, operators]) => operators.split(' ').map((text) => [text, precedence] as const)),
);
