/** How keys move a selection, in every view of the storage. */
import type { Key } from '../io/keys.js';

const VI_KEYS = new Map(Object.entries({ h: 'left', j: 'down', k: 'up', l: 'right', g: 'home', G: 'end' }));
const SYNONYMS = new Map(Object.entries({ 'ctrl-c': 'q', 'ctrl-d': 'q' }));

/** The name of the key, or of the one that it stands for. */
export function actionOf({ name }: Key): string {
  return VI_KEYS.get(name) ?? SYNONYMS.get(name) ?? name;
}

export function sidewaysOf(name: string): number {
  return name === 'left' ? -1 : name === 'right' ? 1 : 0;
}

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(Math.min(value, highest), lowest);
}

/** The first of `height` lines to show, moved from `top` no further than it takes to keep `selected` in sight. */
export function scrolledTo(selected: number, top: number, height: number): number {
  return clamp(top, Math.max(selected - height + 1, 0), selected);
}

/** How far a key moves along a list that shows `page` entries at a time, `line` of them side by side. */
export function stepOf(name: string, line: number, page: number): number {
  const steps = {
    up: -line,
    down: line,
    'page-up': -page,
    'page-down': page,
    ' ': page,
    home: -Infinity,
    end: Infinity,
  };
  return new Map(Object.entries(steps)).get(name) ?? 0;
}
