/** The prompt and the text being typed, with the completion menu or the history search below. */
import { Box, Text } from 'ink';
import { useContext } from 'react';
import type { SessionState } from '../../engine-thread/protocol.js';
import { visibleLine } from '../../text/display-text.js';
import { layOut, promptFor, widthInEditor } from '../editor-layout.js';
import type { Menu, Search } from '../line-input.js';
import type { EditorText } from '../text-editor.js';
import { CompletionMenu, menuHeight } from './completion-menu.js';
import { DisplayContext, useCursorAt } from './display.js';
import { Lines } from './lines.js';

interface EditorProps {
  readonly session: SessionState;
  readonly content: EditorText;
  readonly menu?: Menu;
  readonly search?: Search;
}

function lineNumberAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}

export function Editor({ session, content, menu, search }: EditorProps) {
  const { columns, rows, palette } = useContext(DisplayContext);
  const { text, cursor } = content;
  const prompt = promptFor(session, palette);
  // A row is kept for the line of status, one for the last line of output, and a column for the cursor.
  const height = Math.max(rows - 2 - (menu ? menuHeight(menu, rows) : 0), 1);
  const layout = layOut(content, Math.max(columns - prompt.width - 1, 2), height, palette);
  useCursorAt({ x: prompt.width + layout.cursor.x, y: layout.cursor.y });
  return (
    <Box flexDirection="column" width={columns}>
      <Lines lines={layout.rows.map((row) => prompt.leads[row.lead] + row.text)} />
      {menu && (
        <CompletionMenu
          menu={menu}
          column={prompt.width + layout.cursor.x - widthInEditor(text.slice(menu.start, cursor))}
        />
      )}
      {search ? (
        <Text wrap="truncate">
          {search.hasFailed ? palette.red('failing history search: ') : palette.faint('history search: ')}
          {visibleLine(search.query)}
        </Text>
      ) : (
        layout.isCut && (
          <Text wrap="truncate">
            {palette.faint(`line ${lineNumberAt(text, cursor)} of ${lineNumberAt(text, text.length)}`)}
          </Text>
        )
      )}
    </Box>
  );
}
