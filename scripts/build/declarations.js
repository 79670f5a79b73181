/** Writes the type declarations that the two entry points reach, in a form that needs no other package's types. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import ts from 'typescript';

const ENTRIES = ['index', 'storage'];

/** Node's Buffer for those who have its types, and the class that it extends for everyone else. */
const BUFFER = `type Buffer<_Backing = unknown> = typeof globalThis extends { Buffer: { alloc(size: number): infer Bytes } } ? Bytes : Uint8Array;\n`;

export function writeDeclarations() {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, '.');
  const program = ts.createProgram(
    ENTRIES.map((name) => `src/${name}.ts`),
    {
      ...options,
      declaration: true,
      emitDeclarationOnly: true,
      stripInternal: true,
      noCheck: true,
      outDir: 'dist/types',
    },
  );
  const emitted = new Map();
  const { diagnostics } = program.emit(undefined, (path, text) => emitted.set(resolve(path), text));
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));

  const reached = new Set(ENTRIES.map((name) => resolve(`dist/types/${name}.d.ts`)));
  for (const path of reached) {
    const text = emitted.get(path);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (!fileName.startsWith('.')) throw new Error(`${path} makes the types of "${fileName}" public`);
      reached.add(resolve(dirname(path), fileName.replace(/\.js$/, '.d.ts')));
    }
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, /\bBuffer\b/.test(text) ? `${text}${BUFFER}export {};\n` : text);
  }
}
