/** The commands that draw the storage. */
import { sqlError } from '../../types/error.js';
import type { Frontend } from '../frontend.js';
import { drawBuffers } from '../inspect/buffers.js';
import type { Canvas } from '../inspect/drawing.js';
import { drawTree, readTree } from '../inspect/index-tree.js';
import { changeHeading, changeLines, drawLog, type Log, readChange, readLog } from '../inspect/log-diagram.js';
import { LogView } from '../inspect/log-view.js';
import { PagesView } from '../inspect/pages-view.js';
import { drawStaticMap, drawStaticPage } from '../inspect/static-pages.js';
import { openTableFile, type TableFile } from '../inspect/table-file.js';
import { TreeView } from '../inspect/tree-view.js';
import { type BackslashCommand, withoutSchema } from './command.js';
import type { ScriptRunner } from './script-runner.js';

const WIDTH_OFF_TERMINAL = 80;

function canvasOf({ output }: ScriptRunner): Canvas {
  return { width: output.terminal?.columns ?? WIDTH_OFF_TERMINAL, palette: output.palette, cuts: !!output.terminal };
}

/** Undefined where a drawing is printed, and does not take over the screen. */
function screenOf({ frontend, output, pager }: ScriptRunner): Frontend['showView'] {
  return output.terminal && pager !== 'off' ? frontend.showView : undefined;
}

function recordNumber(text: string, { records }: Log): number {
  if (/^\d+$/.test(text) && records[Number(text) - 1]) return Number(text);
  throw sqlError('invalidParameterValue', `the log has no record ${text}`, {
    hint: records.length > 0 ? `its records are 1 to ${records.length}` : 'it is empty',
  });
}

function pageNumber(text: string, { name, pages, table }: TableFile): number {
  if (/^\d+$/.test(text) && Number(text) < pages) return Number(text);
  throw sqlError('invalidParameterValue', `${table ? 'index' : 'table'} "${name}" has no page ${text}`, {
    hint: `its pages are 0 to ${pages - 1}`,
  });
}

export const STORAGE_COMMANDS: readonly BackslashCommand[] = [
  {
    names: ['pages'],
    parameters: 'NAME [PAGE]',
    description: 'a map of a table or index, and the inside of each page',
    completes: 'relation',
    run(runner, table, page?: string) {
      const { output } = runner;
      const show = screenOf(runner);
      const file = openTableFile(runner.session, withoutSchema(table));
      const opened = page === undefined ? undefined : pageNumber(page, file);
      if (show) {
        show(new PagesView(file, output.palette, opened));
      } else {
        const canvas = canvasOf(runner);
        output.writeLines(opened === undefined ? drawStaticMap(file, canvas) : drawStaticPage(file, opened, canvas));
      }
    },
  },
  {
    names: ['buffers'],
    parameters: '',
    description: "the buffer pool's frames, pins, dirty pages and hit rate",
    run: (runner) => runner.output.writeLines(drawBuffers(runner.session, canvasOf(runner))),
  },
  {
    names: ['tree'],
    parameters: 'INDEX',
    description: "an index's B+tree, from its root down to a row",
    completes: 'index',
    run(runner, name) {
      const { session, output } = runner;
      const show = screenOf(runner);
      const index = withoutSchema(name);
      if (!show) return output.writeLines(drawTree(session, index, canvasOf(runner)));
      const pages = readTree(session, index);
      show(new TreeView(openTableFile(session, index), pages, output.palette));
    },
  },
  {
    names: ['wal'],
    parameters: '[RECORD]',
    description: 'the write-ahead log, and what each record changed',
    run(runner, record?: string) {
      const { session, output } = runner;
      const show = screenOf(runner);
      const canvas = canvasOf(runner);
      const log = readLog(session);
      const opened = record === undefined ? undefined : recordNumber(record, log);
      if (show && log.records.length > 0) {
        show(new LogView(log, (number) => readChange(session, number), output.palette, opened));
      } else if (opened === undefined) {
        output.writeLines(drawLog(log, canvas));
      } else {
        const change = readChange(session, opened);
        output.writeLines([...changeHeading(log.records[opened - 1], change, canvas), ...changeLines(change, canvas)]);
      }
    },
  },
];
