/**
 * An array of any other type. A value is a `SqlArray`, and all that concerns an element is left to the element's type.
 * The number of dimensions belongs to the value: `int[]` and `int[][]` are one type.
 *
 * Arrays are ordered by their elements, where NULL is the greatest, and only then by their shape. So a sort key has a
 * marker and the sortable bytes of each element, a 0, and then the shape as 32-bit integers.
 */
import { arrayCodec } from '../array-codec.js';
import { formatArray, parseArray } from '../array-text.js';
import type { SqlArray } from '../array.js';
import { type SqlType, withoutModifiers } from '../sql-type.js';
import { defineType, type TypeDefinition } from '../type-definition.js';
import type { Value } from '../value.js';
import { formatBooleanLetter } from './boolean-type.js';

const NULLS_LAST = { descending: false, nullsFirst: false };
const END_OF_ELEMENTS = 0;

function shapeOf({ dimensions, lengths, lowerBounds }: SqlArray): number[] {
  return [dimensions, ...lengths, ...lowerBounds];
}

function compareArrays(left: SqlArray, right: SqlArray, compare: (left: Value, right: Value) => number): number {
  const shared = Math.min(left.elements.length, right.elements.length);
  for (let i = 0; i < shared; i++) {
    const first = left.elements[i];
    const second = right.elements[i];
    const sign = first === null || second === null ? +(first === null) - +(second === null) : compare(first, second);
    if (sign !== 0) return sign;
  }
  if (left.elements.length !== right.elements.length) return left.elements.length - right.elements.length;
  const otherShape = shapeOf(right);
  return shapeOf(left).reduce((sign, number, i) => sign || number - otherShape[i], 0);
}

/** The registry passes in its own `definitionOf`, since it lists this definition and so cannot be imported here. */
export function arrayType(definitionOf: (type: SqlType) => TypeDefinition): TypeDefinition {
  /** The modifiers of an element limit what an array takes in, and change nothing about how it is kept or ordered. */
  const ofElement = <
    Member extends 'formatter' | 'toJavaScript' | 'comparator' | 'hashKey' | 'sortableBytes' | 'storage',
  >(
    { element }: SqlType,
    member: Member,
  ) => definitionOf(element!)[member](withoutModifiers(element!)) as ReturnType<TypeDefinition[Member]>;

  return defineType<SqlArray>({
    spellings: [],
    names({ element }) {
      const { label, internal, sql } = definitionOf(element!).names(element!);
      return { label: `${label}[]`, internal: `_${internal}`, sql: `${sql}[]` };
    },
    modifiers: {
      maxCount: 0,
      resolve: () => undefined,
      fit({ element }, context) {
        const fit = definitionOf(element!).modifiers?.fit(element!, context);
        return fit && ((array) => array.map(fit));
      },
    },
    category: 'array',
    isPreferred: false,
    cast: () => undefined,
    parse: (text, { element }) => parseArray(text, (each) => definitionOf(element!).parse(each, element!)),
    formatter(type) {
      const format = type.element!.name === 'boolean' ? formatBooleanLetter : ofElement(type, 'formatter');
      return (array) => formatArray(array, format);
    },
    isBareLiteral: () => false,
    toJavaScript(type) {
      const convert = ofElement(type, 'toJavaScript');
      return (array) => array.nested(convert);
    },
    comparator(type) {
      const compare = ofElement(type, 'comparator');
      return (left, right) => compareArrays(left, right, compare);
    },
    hashKey(type) {
      const keyOf = ofElement(type, 'hashKey') ?? String;
      // Each element's key follows its length, so that no two lists of keys join to the same text.
      const part = (element: Value) => {
        if (element === null) return '-';
        const key = String(keyOf(element));
        return `${key.length}:${key}`;
      };
      return (array) => `${shapeOf(array).join()} ${array.elements.map(part).join('')}`;
    },
    sortableBytes(type) {
      const write = ofElement(type, 'sortableBytes');
      return (key, array) => {
        for (const element of array.elements) key.appendColumn(write, NULLS_LAST, element);
        key.appendByte(END_OF_ELEMENTS);
        for (const number of shapeOf(array)) key.appendInt32(number);
      };
    },
    storage: (type) => ({ as: arrayCodec(ofElement(type, 'storage')) }),
    formatVersion: 2,
  });
}
