export const FORMAT_NAMES = ['table', 'csv', 'tsv', 'json', 'ndjson', 'markdown', 'expanded'] as const;

export type FormatName = (typeof FORMAT_NAMES)[number];

/** The formats whose output is only for reading, so that status lines may stand among the rows. */
export function isForReading(format: FormatName): boolean {
  return format === 'table' || format === 'expanded';
}
