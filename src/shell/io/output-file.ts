/** The file that `\o` sends results to. */
import { closeSync, existsSync, openSync, realpathSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { sqlError } from '../../types/error.js';
import { fileError } from '../format/messages.js';
import { writerOf } from './descriptors.js';
import { Output } from './output.js';

export interface OutputFile {
  readonly output: Output;
  close(): void;
}

function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPath(dirname(path)), basename(path));
}

export function openOutputFile(path: string, dataDirectory: string): OutputFile {
  const target = realPath(path);
  if (['global', 'base'].some((part) => target.startsWith(realPath(join(dataDirectory, part)) + sep))) {
    throw sqlError('insufficientPrivilege', `cannot write to "${path}": it lies among the database's own files`);
  }
  let descriptor: number;
  try {
    descriptor = openSync(path, 'w');
  } catch (error) {
    throw fileError(`open "${path}" for writing`, error);
  }
  const output = new Output(writerOf(descriptor, `"${path}"`));
  return {
    output,
    close() {
      try {
        output.flush();
      } finally {
        closeSync(descriptor);
      }
    },
  };
}
