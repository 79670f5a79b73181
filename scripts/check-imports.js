/** Checks that imports between the layers of src run one way only, and that only the shell touches the interface. */
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';
import { filesUnder } from './project.js';

/** Each layer may import only layers above it in this list, so there can be no cycle between layers. */
const MAY_IMPORT = new Map([
  ['types', []],
  ['parser', ['types']],
  ['storage', ['types']],
  ['csv', ['types']],
  ['executor', ['types', 'parser', 'storage', 'csv']],
  ['shell', ['types', 'parser', 'executor']],
  ['storage.ts', ['types', 'storage']],
  ['library', ['types', 'parser', 'executor']],
  ['index.ts', ['types', 'library']],
  ['cli.ts', ['shell']],
]);

const layerOf = (path) => path.split('/')[1]?.replace(/\.js$/, '.ts');

function faultOf(path, imported) {
  if (!imported.startsWith('.')) {
    const isInterface = /^(ink|react)($|\/)/.test(imported);
    return isInterface && !path.startsWith('src/shell/interactive/') ? 'only the interactive shell may' : undefined;
  }
  const target = posix.join(posix.dirname(path), imported);
  if (!target.startsWith('src/')) return 'that is outside src';
  const [from, to] = [layerOf(path), layerOf(target)];
  if (from === to) return undefined;
  // The interface guards its history file too, and through executor/index.js it would load the whole engine.
  if (from === 'shell' && target === 'src/storage/file/own-files.js') return undefined;
  if (!MAY_IMPORT.get(from)?.includes(to)) return `${from} may not depend on ${to}`;
  if (from === 'shell' && to === 'executor' && target !== 'src/executor/index.js') return 'use executor/index.js';
  return undefined;
}

const paths = filesUnder('src', /\.tsx?$/);
const faults = paths.flatMap((path) =>
  ts.preProcessFile(readFileSync(path, 'utf8')).importedFiles.flatMap(({ fileName }) => {
    const fault = faultOf(path, fileName);
    return fault ? [`${path} imports ${fileName}: ${fault}`] : [];
  }),
);
console.log(faults.length > 0 ? faults.join('\n') : `The imports of ${paths.length} files run one way.`);
process.exitCode = faults.length > 0 ? 1 : 0;
