/** What the extension of a file's name promises about its content. A promise that RookDB cannot keep is refused. */
import { sqlError } from '../../types/error.js';

const words = (list: string) => new Set(list.split(' '));

const PACKED = words(
  '7z br bz bz2 bzip2 cab deflate gzip lz lz4 lzma lzo rar snappy sz tar tbz tbz2 tgz txz tzst xz z zip zipx zlib zst zstd',
);
const BINARY = words(
  'accdb arrow arrows avro bson cbor dbf doc docx dta duckdb feather gpkg h5 hdf5 mat mdb msgpack npy npz numbers ods odt ' +
    'orc parq parquet pdf pickle pkl pq rdata rds sas7bdat sav shp sqlite sqlite3 xls xlsb xlsm xlsx xpt',
);
const MARKUP = words('geojson htm html toml xml yaml yml');

/**
 * What is going to be written: the `csv` that COPY falls back on, which fits no other format's name; `text` that a
 * script may shape into markup; or a format that the user has `stated`, and may call what they like.
 */
export type Content = 'csv' | 'text' | 'stated';

export function refuseMisleadingName(name: string, content: Content): void {
  const extension = /\.(\w+?)(?:\.gz)?$/.exec(name.toLowerCase())?.[1] ?? '';
  const refusal = (hint: string) =>
    sqlError('featureNotSupported', `writing .${extension} files is not supported`, { hint });
  if (PACKED.has(extension)) throw refusal('a name that ends in .csv.gz is compressed with gzip');
  if ((BINARY.has(extension) && content !== 'stated') || (MARKUP.has(extension) && content === 'csv')) {
    throw refusal('write a .csv file; from COPY with FORMAT excel it opens correctly in a spreadsheet');
  }
}

/** Compresses if the name ends in `.gz`. Members of gzip may follow one another, so each piece is compressed alone. */
export function compressingFor(name: string, write: (bytes: Uint8Array) => void): (bytes: Uint8Array) => void {
  if (!name.toLowerCase().endsWith('.gz')) return write;
  return (bytes) => write(process.getBuiltinModule('node:zlib').gzipSync(bytes));
}
