/** The file that `\o` sends results to. */
import { closeSync, openSync } from 'node:fs';
import { compressingFor, type Content, refuseMisleadingName } from '../../session/index.js';
import { refuseOwnFiles } from '../../storage/file/own-files.js';
import { tryingTo } from '../text/messages.js';
import { writerOf } from './descriptors.js';
import { Output } from './output.js';

export interface OutputFile {
  readonly output: Output;
  close(): void;
}

export function openOutputFile(path: string, dataDirectory: string, content: Content): OutputFile {
  refuseOwnFiles(dataDirectory, path);
  refuseMisleadingName(path, content);
  const descriptor = tryingTo(`open "${path}" for writing`, () => openSync(path, 'w'));
  const write = compressingFor(path, writerOf(descriptor, `"${path}"`));
  const output = new Output(write);
  return {
    output,
    close() {
      try {
        output.flush();
        // A gzip file needs at least one member, even if there were no results.
        write(new Uint8Array());
      } finally {
        closeSync(descriptor);
      }
    },
  };
}
