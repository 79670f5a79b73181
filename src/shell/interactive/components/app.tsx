/** Chooses what to show for the shell's state. */
import type { ShellController } from '../shell-controller.js';
import { Editor } from './editor.js';
import { FullScreenView } from './full-screen-view.js';
import { Running } from './running.js';

export function App({ shell }: { readonly shell: ShellController }) {
  const { activity, progress, session, input } = shell;
  switch (activity.kind) {
    case 'starting':
    case 'closing':
      return null;
    case 'editing':
    case 'completing':
      return <Editor session={session} content={input.editor} menu={input.menu} search={input.search} />;
    case 'running':
      return <Running elapsed={performance.now() - activity.since} progress={progress} />;
    case 'viewing':
      return <FullScreenView picture={activity.picture} progress={progress} />;
  }
}
