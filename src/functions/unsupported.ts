/** Functions that people expect and RookDB lacks, so that the refusal can say what to write in their place. */
const NEEDS_MISSING_TYPE =
  /^(array_to_tsvector$|jsonb?_(path_|populate_|to_tsvector$|(object_)?agg_)|json_(array|value|query|exists|table|scalar|serialize|arrayagg|objectagg)$|xml)/;

const ALTERNATIVES = new Map(
  Object.entries({
    group_concat: 'string_agg',
    listagg: 'string_agg',
    ifnull: 'coalesce',
    isnull: 'coalesce',
    nvl: 'coalesce',
    iif: 'CASE WHEN ... THEN ... ELSE ... END',
    if: 'CASE WHEN ... THEN ... ELSE ... END',
    instr: 'strpos',
    len: 'length',
    median: 'percentile_cont(0.5) WITHIN GROUP (ORDER BY ...)',
    rand: 'random',
    strftime: 'to_char',
    date_format: 'to_char',
    getdate: 'now',
    datediff: 'subtraction, or age',
    year: 'extract(year FROM ...)',
    month: 'extract(month FROM ...)',
    day: 'extract(day FROM ...)',
    typeof: 'pg_typeof',
    current_setting: 'SHOW',
    pg_total_relation_size: 'the table rook_tables',
    last_insert_rowid: 'INSERT ... RETURNING',
  }),
);

/** Whether it is one of PostgreSQL's functions on JSON or XML. */
export function isUnsupportedFunction(name: string): boolean {
  return NEEDS_MISSING_TYPE.test(name);
}

export function alternativeTo(name: string): string | undefined {
  return ALTERNATIVES.has(name) ? `use ${ALTERNATIVES.get(name)}` : undefined;
}
