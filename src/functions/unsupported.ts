/** Functions that people expect and RookDB lacks, so that the refusal can say what to write in their place. */
const NEEDS_MISSING_TYPE =
  /^(array_|jsonb?_|xml|to_jsonb?$|row_to_json$|unnest$|regexp_match|regexp_split_to_array$|string_to_array$)/;

const ALTERNATIVES = new Map(
  Object.entries({
    array_agg: 'string_agg',
    regexp_match: 'regexp_substr or substring(text FROM pattern)',
    regexp_matches: 'regexp_substr or substring(text FROM pattern)',
    string_to_array: 'split_part, or string_to_table in FROM',
    regexp_split_to_array: 'regexp_split_to_table in FROM',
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

/** Whether it is one of PostgreSQL's functions on arrays, JSON or XML. */
export function isUnsupportedFunction(name: string): boolean {
  return NEEDS_MISSING_TYPE.test(name);
}

export function alternativeTo(name: string): string | undefined {
  return ALTERNATIVES.has(name) ? `use ${ALTERNATIVES.get(name)}` : undefined;
}
