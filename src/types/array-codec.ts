/**
 * An array in a tuple. Numbers are little-endian.
 *
 *   u8                    the number of dimensions. An empty array is this byte alone, and it is 0
 *   for each dimension    its length (i32) and its lower bound (i32)
 *   a bitmap              a bit for each element, lowest first, which is set for a NULL
 *   the other elements    each as a column of its type without modifiers holds it; after a LEB128 length if sizes vary
 */
import { SqlArray } from './array.js';
import { lengthSize, readInt64, readLength, writeInt64, writeLength } from './binary.js';
import { sqlError } from './error.js';
import type { Codec, NumberStorage, Storage } from './type-definition.js';
import type { Integer, Value } from './value.js';

const BYTES_PER_DIMENSION = 8;
const LOWER_BOUND = 4;

const BASIC_CODECS: Record<NumberStorage | 'text', Codec> = {
  u8: {
    size: 1,
    read: (bytes, at) => bytes[at] !== 0,
    write: (bytes, at, value) => bytes.writeUInt8(value ? 1 : 0, at),
  },
  i16: {
    size: 2,
    read: (bytes, at) => bytes.readInt16LE(at),
    write: (bytes, at, value) => bytes.writeInt16LE(value as number, at),
  },
  i32: {
    size: 4,
    read: (_bytes, at, _length, view) => view.getInt32(at, true),
    write: (_bytes, at, value, view) => view.setInt32(at, value as number, true),
  },
  i64: {
    size: 8,
    read: (_bytes, at, _length, view) => readInt64(view, at),
    write: (_bytes, at, value, view) => writeInt64(view, at, value as Integer),
  },
  f32: {
    size: 4,
    read: (bytes, at) => bytes.readFloatLE(at),
    write: (bytes, at, value) => bytes.writeFloatLE(value as number, at),
  },
  f64: {
    size: 8,
    read: (_bytes, at, _length, view) => view.getFloat64(at, true),
    write: (_bytes, at, value, view) => view.setFloat64(at, value as number, true),
  },
  text: {
    size: (value) => Buffer.byteLength(value as string),
    read: (bytes, at, length) => bytes.toString('utf8', at, at + length),
    write: (bytes, at, value) => bytes.write(value as string, at),
  },
};

const bitmapOffset = (dimensions: number) => 1 + dimensions * BYTES_PER_DIMENSION;
const bitmapSize = (count: number) => Math.ceil(count / 8);
const damaged = () => sqlError('dataCorrupted', 'a stored array is damaged');

export function arrayCodec({ as }: Storage): Codec<SqlArray> {
  const { size, read, write } = typeof as === 'string' ? BASIC_CODECS[as] : as;
  const hasLengths = typeof size !== 'number';
  const sizeOf = hasLengths ? size : () => size;
  return {
    size({ dimensions, elements }) {
      let total = bitmapOffset(dimensions) + bitmapSize(elements.length);
      for (const element of elements) {
        if (element === null) continue;
        const length = sizeOf(element);
        total += hasLengths ? lengthSize(length) + length : length;
      }
      return total;
    },

    write(bytes, start, { dimensions, lengths, lowerBounds, elements }, view) {
      bytes[start] = dimensions;
      for (let i = 0; i < dimensions; i++) {
        view.setInt32(start + bitmapOffset(i), lengths[i], true);
        view.setInt32(start + bitmapOffset(i) + LOWER_BOUND, lowerBounds[i], true);
      }
      const bitmap = start + bitmapOffset(dimensions);
      let at = bitmap + bitmapSize(elements.length);
      for (let byte = bitmap; byte < at; byte++) bytes[byte] = 0;
      for (let i = 0; i < elements.length; i++) {
        if (elements[i] === null) {
          bytes[bitmap + (i >> 3)] |= 1 << (i & 7);
          continue;
        }
        const length = sizeOf(elements[i]);
        if (hasLengths) at = writeLength(bytes, at, length);
        write(bytes, at, elements[i], view);
        at += length;
      }
    },

    read(bytes, start, total, view) {
      const [dimensions, end] = [bytes[start], start + total];
      if (dimensions === 0) return SqlArray.EMPTY;
      const bitmap = start + bitmapOffset(dimensions);
      if (bitmap > end) throw damaged();
      const [lengths, lowerBounds]: number[][] = [[], []];
      let count = 1;
      for (let i = 0; i < dimensions; i++) {
        lengths.push(view.getUint32(start + bitmapOffset(i), true));
        lowerBounds.push(view.getInt32(start + bitmapOffset(i) + LOWER_BOUND, true));
        count *= lengths[i];
      }
      let at = bitmap + bitmapSize(count);
      if (!(at <= end)) throw damaged();
      const elements: Value[] = [];
      for (let i = 0; i < count; i++) {
        if (bytes[bitmap + (i >> 3)] & (1 << (i & 7))) {
          elements.push(null);
          continue;
        }
        const length = hasLengths ? readLength(bytes, at) : size;
        if (hasLengths) at += lengthSize(length);
        if (length < 0 || at + length > end) throw damaged();
        elements.push(read(bytes, at, length, view));
        at += length;
      }
      if (at !== end) throw damaged();
      return SqlArray.shaped(elements, lengths, lowerBounds);
    },
  };
}
