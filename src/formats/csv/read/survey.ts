/**
 * Reads a file only to learn about its columns. The generated loop passes over the records that fit what is known, so
 * looking at every row costs less than loading them.
 */
import { sqlError } from '../../../types/error.js';
import { MAX_COLUMNS } from '../../../types/limits.js';
import type { SqlType } from '../../../types/sql-type.js';
import { usableNames } from '../../column-names.js';
import { type CsvFile, openCsv } from '../detect/csv-file.js';
import { RecordError, tooManyColumns } from '../messages.js';
import type { CsvRecord, ReadSetup, RecordReader } from '../records/record-reader.js';
import { placeOf, RecordScan } from '../scan/record-scan.js';
import type { ColumnSpec } from './column-converter.js';
import { ColumnSurvey } from './column-survey.js';

export class Survey {
  readonly columns: ColumnSurvey[];
  readonly scan: RecordScan;

  /** @param declared each field's type, when a table gives them */
  constructor(
    setup: ReadSetup,
    private readonly file: CsvFile,
    reader: RecordReader,
    declared?: readonly SqlType[],
    private readonly progress = { rows: 0 },
  ) {
    this.columns = Array.from(
      { length: file.width },
      (_, field) => new ColumnSurvey(setup.options, file.dialect.delimiter, declared?.[field]),
    );
    const rules = () => this.columns.map((column) => column.rule());
    const consumer = { rules, output: { record: () => '' }, usedFields: 0, inferring: !declared };
    this.scan = new RecordScan(setup, file, reader, consumer);
  }

  observe({ fields, line }: CsvRecord): void {
    const { nullTexts } = this.file.dialect;
    this.progress.rows++;
    this.columns.forEach((column, field) => {
      const text = fields[field].trim();
      if (text !== '' && !nullTexts?.includes(text)) column.observe(text, line);
    });
  }

  /** Reads on until `isEnough` holds or the file ends. A record with a fault goes to `onFault`, and is not observed. */
  run(isEnough: () => boolean, onFault?: (record: CsvRecord) => void): void {
    for (let next; !isEnough() && (next = this.scan.next()) !== undefined;) {
      if (typeof next === 'number') this.progress.rows += next;
      else if (next.fault) onFault?.(next);
      else this.observe(next);
    }
  }
}

export interface InferredFile {
  readonly file: CsvFile;
  readonly columns: readonly ColumnSpec[];
}

/** The names and types of a file's columns, from every one of its rows. It counts them in `progress`. */
export function inferColumns(setup: ReadSetup, progress: { rows: number }): InferredFile {
  const { input, options } = setup;
  const { file, reader } = openCsv(setup);
  if (file.width === 0) throw sqlError('badCopyFileFormat', `${input.name} is empty, so it has no columns`);
  const cells = file.header ?? Array<string>(file.width).fill('');
  const names = usableNames(cells);
  const survey = new Survey(setup, file, reader, undefined, progress);
  survey.run(
    () => false,
    (record) => {
      if (options.ignoreErrors) return;
      const { error, field } = record.fault!;
      throw new RecordError(error, placeOf(input.name, record, field, names[field ?? -1]));
    },
  );

  if (survey.scan.swallowedRows) file.notices.add(survey.scan.swallowedRows);

  // A separator at the end of each line makes no column.
  const width = Math.max(1, cells.findLastIndex((cell, field) => cell !== '' || !survey.columns[field].isEmpty) + 1);
  if (width > MAX_COLUMNS) throw tooManyColumns(input.name, width);
  const fileHasDecimalCommas = survey.columns.some((column) => column.hasDecimalCommas);
  const columns = names.slice(0, width).map((name, field) => {
    const { type, evidence, doubt, assumption } = survey.columns[field].infer(fileHasDecimalCommas, file.typed[field]);
    if (doubt) file.notices.add(`${input.name}: column "${name}" is TEXT because ${doubt}`);
    if (assumption) file.notices.add(`${input.name}: column "${name}" ${assumption}`);
    return { name, type, field, evidence };
  });
  return { file, columns };
}
