/**
 * Upper and lower case by Unicode, one character for one and whatever the locale: `ß` has no single capital, so it
 * stays.
 */
import { characterCount } from '../../types/text.js';

const NOT_ASCII = /[^\0-\x7f]/;

function mapEach(text: string, map: (character: string) => string): string {
  return text.replace(/\p{Changes_When_Casemapped}/gu, (character) => {
    const mapped = map(character);
    return characterCount(mapped) === 1 ? mapped : character;
  });
}

export function toUpper(text: string): string {
  return NOT_ASCII.test(text) ? mapEach(text, (character) => character.toUpperCase()) : text.toUpperCase();
}

export function toLower(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase();
  // Turkish İ is the one capital whose full lower case has two characters.
  return mapEach(text, (character) => (character === 'İ' ? 'i' : character.toLowerCase()));
}
