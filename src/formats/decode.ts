/**
 * The bytes of a file, as UTF-8: unpacked if they are gzip, without their byte-order mark, and converted from the
 * encoding that the mark or the user names. Nothing is guessed. Input that is not valid in its encoding comes out as
 * a byte that is not valid UTF-8 either, so that the reader can refuse it with its line and column.
 */
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import type * as Minizlib from 'minizlib';
import { sqlError } from '../types/error.js';

/** Bytes that arrive in order. `read` blocks until it has some, and returns 0 at the end. */
export interface ByteSource {
  read(into: Uint8Array, offset: number, length: number): number;
}

/** Takes the next piece of input, or an empty one at the end, and gives the output that is ready. */
type Transform = (piece: Buffer) => Buffer;

const HEAD_BYTES = 8;
const PIECE_BYTES = 1 << 16;
/** Deflate can expand a thousand times, so its input is taken in small pieces. */
const GZIP_PIECE_BYTES = 1 << 14;
const INVALID_UTF8 = 0xff;
const REPLACEMENT_CHARACTER = Buffer.from('\ufffd');

const GZIP_MAGIC = '1f8b';
/** Longer marks first: UTF-32's starts with UTF-16's. */
const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf8'],
  ['fffe0000', 'utf32le'],
  ['0000feff', 'utf32be'],
  ['fffe', 'utf16le'],
  ['feff', 'utf16be'],
];
const SAVE_AS_CSV = 'save the sheet as CSV, or unpack the archive';
const OTHER_FILE_KINDS = [
  ['504b0304', 'a spreadsheet or zip archive', SAVE_AS_CSV],
  ['d0cf11e0a1b11ae1', 'an old Excel workbook', SAVE_AS_CSV],
  ['5041523115', 'a Parquet file', 'export it as CSV'],
  ['28b52ffd', 'compressed with zstd', 'pipe it through zstdcat into COPY FROM STDIN'],
  ['fd377a585a00', 'compressed with xz', 'pipe it through xzcat into COPY FROM STDIN'],
  ['425a683931415926', 'compressed with bzip2', 'pipe it through bzcat into COPY FROM STDIN'],
];
const SIGNATURES = [GZIP_MAGIC, ...[...BYTE_ORDER_MARKS, ...OTHER_FILE_KINDS].map(([magic]) => magic)];
/** PostgreSQL's and Python's names that iconv-lite lacks. */
const ENCODING_ALIASES = new Map([
  ['unicode', 'utf8'],
  ['utf8sig', 'utf8'],
  ['utf8bom', 'utf8'],
  ['sqlascii', 'utf8'],
  ['utf16', 'utf16le'],
  ['uhc', 'cp949'],
]);

const load = (name: string): unknown => createRequire(import.meta.url)(name);
const iconv = () => load('iconv-lite') as typeof Iconv;

/** The one name under which this module knows an encoding. */
export function resolveEncoding(name: string): string {
  const key = name.toLowerCase().replace(/[^a-z\d]/g, '');
  const encoding = ENCODING_ALIASES.get(key) ?? key;
  if (encoding === 'utf8' || (iconv().encodingExists(encoding) && !/^(hex|base64|binary)$/.test(key))) return encoding;
  throw sqlError('invalidParameterValue', `encoding "${name}" is not known`, {
    hint: 'some that are: UTF-8, UTF-16LE, windows-1252, windows-1251, latin1, shift_jis, gbk, big5, euc-kr',
  });
}

/** UTF-8 to another encoding, piece by piece. Each piece must end between two characters. */
export function encoderFor(encoding: string): (piece: Uint8Array) => Uint8Array {
  if (encoding === 'utf8') return (piece) => piece;
  const isUnicode = encoding.startsWith('utf');
  const convert = (text: string) => iconv().encode(text, encoding, { addBOM: false });
  const survives = (text: string, bytes = convert(text)) => iconv().decode(bytes, encoding) === text;
  let isFirst = true;
  return (piece) => {
    let text = Buffer.from(piece.buffer, piece.byteOffset, piece.length).toString();
    if (isFirst) text = (isUnicode ? '\ufeff' : '') + text.replace(/^\ufeff/, '');
    isFirst = false;
    const bytes = convert(text);
    if (isUnicode || survives(text, bytes)) return bytes;
    const lost = [...text].find((character) => !survives(character));
    throw sqlError('untranslatableCharacter', `character "${lost}" has no equivalent in encoding ${encoding}`, {
      hint: 'leave ENCODING out to write UTF-8',
    });
  };
}

/** A source that gives `first`, and then what `rest` reads. */
function prefixed(first: Buffer, rest: ByteSource): ByteSource {
  return {
    read(into, offset, length) {
      if (first.length === 0) return rest.read(into, offset, length);
      const copied = first.copy(into, offset, 0, length);
      first = first.subarray(copied);
      return copied;
    },
  };
}

/** Reads until `length` bytes have come or the source has ended. */
export function readFully(source: ByteSource, into: Uint8Array, offset: number, length: number): number {
  let total = 0;
  for (let got = 1; got > 0 && total < length; total += got) got = source.read(into, offset + total, length - total);
  return total;
}

/**
 * The first bytes, and the source of the others. It waits for more only while they may yet be a signature, because
 * whoever feeds a pipe may be waiting for an answer. A terminal reports its end only once, so it is not asked again.
 */
function splitHead(source: ByteSource): [Buffer, ByteSource] {
  const head = Buffer.alloc(HEAD_BYTES);
  let length = 0;
  const mayGoOn = (signature: string) =>
    signature.length > 2 * length && signature.startsWith(head.toString('hex', 0, length));
  while (SIGNATURES.some(mayGoOn)) {
    const got = source.read(head, length, HEAD_BYTES - length);
    if (got === 0) return [head.subarray(0, length), { read: () => 0 }];
    length += got;
  }
  return [head.subarray(0, length), source];
}

function transformed(source: ByteSource, pieceBytes: number, transform: Transform): ByteSource {
  const piece = Buffer.allocUnsafe(pieceBytes);
  let ready: Buffer = Buffer.alloc(0);
  let ended = false;
  return {
    read(into, offset, length) {
      while (ready.length === 0 && !ended) {
        const got = source.read(piece, 0, pieceBytes);
        ended = got === 0;
        ready = transform(piece.subarray(0, got));
      }
      const copied = ready.copy(into, offset, 0, length);
      ready = ready.subarray(copied);
      return copied;
    },
  };
}

/**
 * Node's own zlib streams are asynchronous. minizlib drives the same code synchronously. Where a zero follows a member,
 * zlib takes all the rest for padding and reads no further, so what it leaves unread is checked here.
 */
function gunzipper(name: string): Transform {
  const gunzip = new (load('minizlib') as typeof Minizlib).Gunzip({});
  const engine = gunzip.handle as { bytesWritten: number };
  const output: Buffer[] = [];
  let failure: string | undefined;
  let isInPadding = false;
  gunzip.on('data', (bytes) => output.push(bytes));
  gunzip.on('error', (error) => (failure = (error as Error).message));
  return (piece) => {
    engine.bytesWritten = 0;
    if (piece.length === 0) gunzip.end();
    else if (!isInPadding) gunzip.write(piece);
    const unread = piece.subarray(engine.bytesWritten);
    isInPadding ||= unread.length > 0;
    if (unread.some((byte) => byte !== 0)) failure ??= 'what follows a member is not another member';
    if (!failure) return Buffer.concat(output.splice(0));
    throw sqlError('badCopyFileFormat', `${name} is a damaged or incomplete gzip file (${failure})`);
  };
}

/** Makes each U+FFFD invalid UTF-8. A decoder puts that character in place of what it cannot read. */
function invalidateReplacements(bytes: Buffer): Buffer {
  for (let at = bytes.indexOf(REPLACEMENT_CHARACTER); at >= 0; at = bytes.indexOf(REPLACEMENT_CHARACTER, at)) {
    bytes[at] = INVALID_UTF8;
  }
  return bytes;
}

function codePageDecoder(encoding: string): Transform {
  const decoder = iconv().getDecoder(encoding, { stripBOM: false });
  return (piece) =>
    invalidateReplacements(Buffer.from((piece.length > 0 ? decoder.write(piece) : decoder.end()) ?? ''));
}

/** UTF-16 can hold a real U+FFFD, so here the fault to look for is half of a surrogate pair. */
function utf16Decoder(isBigEndian: boolean): Transform {
  let carried = Buffer.alloc(0);
  return (piece) => {
    if (piece.length === 0) return Buffer.from(carried.length > 0 ? [INVALID_UTF8] : []);
    const bytes = Buffer.concat([carried, piece]);
    let end = bytes.length & ~1;
    const endsInHighSurrogate = end > 0 && (bytes[end - (isBigEndian ? 2 : 1)] & 0xfc) === 0xd8;
    if (endsInHighSurrogate) end -= 2;
    carried = bytes.subarray(end);
    const units = bytes.subarray(0, end);
    const text = (isBigEndian ? units.swap16() : units).toString('utf16le');
    return text.isWellFormed() ? Buffer.from(text) : invalidateReplacements(Buffer.from(text));
  };
}

/**
 * @param name what messages call the input
 * @param stated from `resolveEncoding`
 */
export function decodeSource(raw: ByteSource, name: string, stated?: string): ByteSource {
  let [head, rest] = splitHead(raw);
  if (head.toString('hex').startsWith(GZIP_MAGIC)) {
    [head, rest] = splitHead(transformed(prefixed(head, rest), GZIP_PIECE_BYTES, gunzipper(name)));
  }
  const start = head.toString('hex');
  const [, kind, hint] = OTHER_FILE_KINDS.find(([magic]) => start.startsWith(magic)) ?? [];
  if (kind) throw sqlError('badCopyFileFormat', `${name} is ${kind}, not CSV`, { hint });

  const [mark = '', marked] = BYTE_ORDER_MARKS.find(([magic]) => start.startsWith(magic)) ?? [];
  const family = (encoding: string) => encoding.replace(/[lb]e$/, '');
  if (stated && marked && family(stated) !== family(marked)) {
    throw sqlError('characterNotInRepertoire', `${name} starts with the byte-order mark of ${marked}, not ${stated}`, {
      hint: 'leave the encoding out',
    });
  }
  const encoding = marked ?? stated ?? 'utf8';
  const source = prefixed(head.subarray(mark.length / 2), rest);
  if (encoding === 'utf8') return source;
  const decoder = family(encoding) === 'utf16' ? utf16Decoder(encoding.endsWith('be')) : codePageDecoder(encoding);
  return transformed(source, PIECE_BYTES, decoder);
}
