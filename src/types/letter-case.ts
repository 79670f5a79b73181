/**
 * Upper and lower case by Unicode, one character for one and whatever the locale: `ß` has no single capital, so it
 * stays. JavaScript's own mapping is the same unless it makes the text longer, or meets a sigma that ends a word.
 */
import { characterCount } from './text.js';

function mapEach(text: string, map: (character: string) => string): string {
  return text.replace(/\p{Changes_When_Casemapped}/gu, (character) => {
    const mapped = map(character);
    return characterCount(mapped) === 1 ? mapped : character;
  });
}

export function toUpper(text: string): string {
  const upper = text.toUpperCase();
  return upper.length === text.length ? upper : mapEach(text, (character) => character.toUpperCase());
}

export function toLower(text: string): string {
  const lower = text.toLowerCase();
  if (lower.length === text.length && !lower.includes('ς')) return lower;
  // Turkish İ is the one capital whose full lower case has two characters.
  return mapEach(text, (character) => (character === 'İ' ? 'i' : character.toLowerCase()));
}
