/** Functions that people expect and RookDB lacks, so that the refusal can say what to write in their place. */
const NEEDS_MISSING_TYPE =
  /^(array_to_tsvector$|jsonb?_(path_|populate_record_valid$|to_tsvector$|(object_)?agg_)|json_(array|value|query|exists|table|scalar|serialize|arrayagg|objectagg)$|xml)/;

/** Families of PostgreSQL's functions: on its catalog and server, text search, ranges, geometry and bits. */
const OTHER_FAMILIES =
  /^(pg_|txid_|has_\w+_privilege$|(obj|col|shobj)_description$|format_type$|to_reg|\w*to_ts(vector|query)$|ts_|setweight$|(int[48]|num|ts|tstz|date)(multi)?range$|(point|box|circle|polygon|lseg)$|(get|set)_bit$|bit_count$|unistr$|parse_ident$|current_schemas$|hashtext|float8_|(int[248]|float[48])$)/;
/** Forms that PostgreSQL has of functions that RookDB has for other types. */
const MISSING_FORMS = /^((btrim|ltrim|rtrim|overlay|like_escape|string_agg)\(bytea)/;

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

/** Whether it is one of PostgreSQL's functions that RookDB lacks. */
export function isUnsupportedFunction(name: string): boolean {
  return NEEDS_MISSING_TYPE.test(name) || OTHER_FAMILIES.test(name);
}

/** `call` is a name with the types of its arguments: `btrim(bytea, bytea)`. */
export function isUnsupportedCall(call: string): boolean {
  return MISSING_FORMS.test(call);
}

export function alternativeTo(name: string): string | undefined {
  return ALTERNATIVES.has(name) ? `use ${ALTERNATIVES.get(name)}` : undefined;
}
