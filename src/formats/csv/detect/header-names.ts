/** Whether a record could be a header. Names are mostly words, but a table of years, days or positions has others. */
import type { CsvRecord } from '../records/record-reader.js';
import { filledCells, hasValue, isWord, kindOf, looksTyped, typedPositions } from './cell-kinds.js';

const YEAR = /^(?:19|20)\d\d$/;
/** Above this many values that are all unlike it, even a single number is a name. */
const MANY_ROWS = 10;

/** Whether the cells are all words, but for a run of years as in `country,2020,2021`. */
export function couldBeNames(record: CsvRecord): boolean {
  const cells = filledCells(record);
  const typed = cells.filter(looksTyped);
  if (typed.length === 0) return true;
  const step = Number(typed[1]) - Number(typed[0]);
  const isRun = typed.every((cell, at) => YEAR.test(cell) && Number(cell) === Number(typed[0]) + at * step);
  return isRun && step !== 0 && Math.abs(step) <= 10 && typed.length < record.fields.length;
}

function countsFrom(start: number, cells: readonly string[]): boolean {
  return cells.every((cell, at) => cell === String(start + at));
}

/** Whether it is a matrix as pandas and R write one: a blank corner, the columns' positions, and a label on each row. */
export function numbersTheColumns({ fields: [corner, ...names] }: CsvRecord, below: readonly CsvRecord[]): boolean {
  const labels = below.map(({ fields }) => fields[0]);
  if (corner !== '' || names.length === 0 || labels.length === 0 || labels.includes('')) return false;
  const isRising = labels.length > 1 && labels.slice(1).every((label, at) => Number(label) > Number(labels[at]));
  const isIndex = countsFrom(0, labels) || (isRising && names.length > 1) || countsFrom(1, labels);
  const hasLabels = isIndex || labels.every((label) => kindOf(label) !== 'number');
  if (countsFrom(0, names)) return hasLabels || names.length > 2;
  return countsFrom(1, names) && hasLabels && names.length > 1;
}

/** Whether the record's numbers or dates are so unlike the values `below` them that they must be names. */
export function hasTypedNames(record: CsvRecord, below: readonly CsvRecord[]): boolean {
  if (numbersTheColumns(record, below)) return true;
  const columns = record.fields
    .map((name, at) => ({ name, values: below.map(({ fields }) => fields[at] ?? '').filter(hasValue) }))
    .filter(({ name }) => looksTyped(name));
  const names = columns.map(({ name }) => name);
  const values = columns.flatMap((column) => column.values);
  if (values.length === 0 || new Set(names).size < names.length) return false;

  const unlikeYears = names.filter((name) => !YEAR.test(name));
  if (unlikeYears.length > 0 && unlikeYears.every((name) => kindOf(name) !== 'number')) {
    const kinds = new Set(values.map(kindOf));
    if (unlikeYears.some((name) => kinds.has(kindOf(name)))) return false;
    const isAboveTyped = columns.some((column) => !YEAR.test(column.name) && column.values.some(looksTyped));
    const isSeries = unlikeYears.length > 1;
    return kindOf(unlikeYears[0]) === 'boolean' ? isSeries && isAboveTyped : isSeries || isAboveTyped;
  }
  const hasIntegers = values.some((value) => /^[+-]?\d+$/.test(value));
  const typed = typedPositions(below);
  const hasWordAboveTyped = record.fields.some((cell, at) => typed[at] && isWord(cell));
  if (names.every((name) => YEAR.test(name))) {
    const isOrdered = [1, -1].some((sign) => names.slice(1).every((name, at) => sign * (+name - +names[at]) > 0));
    const mostlyYears = values.filter((value) => YEAR.test(value)).length >= values.length / 2;
    const standsOut = names.length > 2 || hasWordAboveTyped || (below.length >= MANY_ROWS && !hasIntegers);
    return isOrdered && !mostlyYears && standsOut;
  }
  if (record.fields.join() === '0') return below.length >= MANY_ROWS && values.every(isWord);
  if (names.length < 2 || !(countsFrom(0, names) || countsFrom(1, names))) return false;
  return hasWordAboveTyped || values.every(isWord) || (names.length > 2 && below.length > 1 && !hasIntegers);
}
