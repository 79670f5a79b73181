/** The files that a table's catalog entry stands for. */
import type { FileShape } from '../page/header-page.js';
import type { TableEntry } from './catalog.js';

export function shapeOfTable({ fileId, definition }: TableEntry): FileShape {
  const { layout, pageSize, extentPages } = definition.options;
  return { fileId, layout, pageSize, extentPages };
}

/** An index has its table's page size and extent size. */
export function shapeOfIndex(table: TableEntry, position: number): FileShape {
  return { ...shapeOfTable(table), fileId: table.indexFileIds[position], layout: 'btree' };
}
