import type { RowStream, Session, Trace } from '../../session/index.js';
import type { FormatName } from '../format/format-names.js';
import type { Frontend } from '../frontend.js';
import type { OutputFile } from '../io/output-file.js';
import type { Output } from '../io/output.js';
import type { Script } from '../script/script.js';

/** What a backslash command may use and change of the runner that calls it. */
export interface ScriptRunner {
  readonly session: Session;
  readonly directory: string;
  readonly frontend: Frontend;
  readonly output: Output;
  readonly scripts: readonly Script[];
  file: OutputFile | undefined;
  format: FormatName;
  formatBeforeExpanded: FormatName;
  showsTiming: boolean;
  showsIo: boolean;
  /** Set while `\trace` is on. */
  trace: Trace | undefined;
  pager: 'on' | 'off' | 'always';
  hasQuit: boolean;
  execute(sql: string): void;
  runFile(path: string): boolean;
  showRows(rows: RowStream): number;
}
