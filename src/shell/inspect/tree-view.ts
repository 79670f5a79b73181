/** `\tree` on a full screen: move over the pages of a B+tree, down to a child, and from a leaf on to a row. */
import { type View, VIEW_FOOTER_ROWS, type ViewPicture } from '../frontend.js';
import type { Key } from '../io/keys.js';
import type { TerminalSize } from '../io/output.js';
import type { Palette } from '../text/palette.js';
import { countOf } from '../text/quantities.js';
import { type IndexPage, levelLines, treeTitle } from './index-tree.js';
import { actionOf, clamp, sidewaysOf } from './navigation.js';
import { PagesView } from './pages-view.js';
import type { TableFile } from './table-file.js';

const LINES_PER_LEVEL = 6;

export class TreeView implements View {
  private selected: IndexPage;
  private opened: PagesView | undefined;

  /** The pages come root first, and then each level from left to right. */
  constructor(
    private readonly file: TableFile,
    private readonly pages: readonly IndexPage[],
    private readonly palette: Palette,
  ) {
    this.selected = pages[0];
  }

  press(key: Key, size: TerminalSize): boolean {
    const { selected } = this;
    const name = actionOf(key);
    if (name === 'q') return false;
    if (this.opened) {
      if (!this.opened.press(key, size)) this.opened = undefined;
    } else if (name === 'escape') {
      return false;
    } else if (name === 'enter' || (name === 'down' && selected.level === 0)) {
      this.opened = new PagesView(this.file, this.palette, selected.page, { name: 'tree' });
    } else if (name === 'up' || name === 'down') {
      this.selected = (name === 'up' ? this.parentOf(selected) : this.firstChildOf(selected)) ?? selected;
    } else {
      const level = this.pages.filter((page) => page.level === selected.level);
      const step = name === 'home' ? -Infinity : name === 'end' ? Infinity : sidewaysOf(name);
      this.selected = level[clamp(level.indexOf(selected) + step, 0, level.length - 1)];
    }
    return true;
  }

  draw(size: TerminalSize): ViewPicture {
    if (this.opened) return this.opened.draw(size);
    const { pages, selected } = this;
    const canvas = { width: size.columns, palette: this.palette, cuts: true };
    // Each level shows its page on the way from the root, through the selected page, to that page's first leaf.
    const path = [selected];
    for (let page = this.parentOf(selected); page; page = this.parentOf(page)) path.unshift(page);
    const depth = path.length;
    for (let page = this.firstChildOf(selected); page; page = this.firstChildOf(page)) path.push(page);
    const fitting = Math.max(Math.floor((size.rows - VIEW_FOOTER_ROWS - 1) / LINES_PER_LEVEL), 1);
    const first = Math.max(depth - fitting, 0);
    const levels = path
      .slice(first, first + fitting)
      .flatMap((page) => levelLines(pages, page.level, canvas, { page, isSelected: page === selected }));
    const isLeaf = selected.level === 0;
    const route = path.slice(0, depth).map(({ page }) => page);
    return {
      body: [treeTitle(this.file.name, pages, canvas), ...levels],
      status: `page ${route.join(' › ')} · ${isLeaf ? countOf(selected.entries, 'entry', 'entries') : countOf(selected.entries, 'child', 'children')}`,
      keys: `←→ page · ↑ parent · ↓ ${isLeaf ? 'entries' : 'child'} · Enter open the page · q quit`,
    };
  }

  private parentOf({ parent }: IndexPage): IndexPage | undefined {
    return this.pages.find(({ page }) => page === parent);
  }

  private firstChildOf({ page }: IndexPage): IndexPage | undefined {
    return this.pages.find(({ parent }) => parent === page);
  }
}
