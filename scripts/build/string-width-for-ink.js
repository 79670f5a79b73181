/** Stands in for string-width inside ink. */
import { displayWidth, withoutStyles } from '../../src/shell/text/display-text.js';

export default (text) => displayWidth(withoutStyles(text));
