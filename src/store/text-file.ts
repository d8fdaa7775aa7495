import { createReadStream } from 'node:fs';
import { Failure } from '../core/failure.ts';

const MEGABYTE = 1024 * 1024;
const DEFAULT_LIMIT = 5 * MEGABYTE;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'part of its path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  ELOOP: 'its links form a loop',
  ENAMETOOLONG: 'its name is too long',
};

/** A file-system error in plain words. Its kind is `not-found` if the file is missing. */
export function fileFailure(verb: string, path: string, error: unknown): Failure {
  if (error instanceof Failure) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  const kind = code === 'ENOENT' ? 'not-found' : 'file';
  return new Failure(kind, `Cannot ${verb} ${path}: ${REASONS[code] ?? message}`, { cause: error });
}

function encodingOf(bytes: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows in the zero half of each ASCII character.
  const sample = bytes.subarray(0, 512);
  const zeros = (parity: number): number => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zeros(1) > sample.length / 8) return 'utf-16le';
  return zeros(0) > sample.length / 8 ? 'utf-16be' : 'utf-8';
}

/** What Windows-1252 has at 0x80 to 0x9f. Some releases of Node decode it as Latin-1, which has controls there. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function fromWindows1252(bytes: Uint8Array): string {
  const latin1 = Buffer.from(bytes).toString('latin1');
  return latin1.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
}

function decode(bytes: Uint8Array): string | undefined {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    if (encoding !== 'utf-8') return undefined;
    const latin1 = Buffer.from(bytes).toString('latin1');
    // Some UTF-8 among the rest means a damaged file, not an older encoding.
    if (/[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}/.test(latin1)) return undefined;
    return fromWindows1252(bytes);
  }
}

function withPlainLineEnds(text: string): string {
  return text.replace(/\r\r?\n|\r/g, '\n');
}

/** UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark, as text whose lines end in `\n`. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const text = decode(bytes);
  if (text === undefined || text.includes('\0')) {
    throw new Failure('invalid', `${name} is not text, or is damaged`, { hint: 'Save it as UTF-8.' });
  }
  return withPlainLineEnds(text.replace(/^\ufeff+/, ''));
}

/** A zip (and so a workbook), gzip, an old workbook, or anything else with zero bytes near its start. */
function isBinary(bytes: Uint8Array, text: string): boolean {
  const magic = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  return /^(504b0304|1f8b|d0cf11e0)/.test(magic) || text.slice(0, 100).split('\0').length > 2;
}

/** As `decodeText`, for input too large to hold. Once it has shown that it is not UTF-8, it is Windows-1252. */
export async function* decodeChunks(chunks: AsyncIterable<Uint8Array>, name: string): AsyncGenerator<string, void> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let isOlder = false;
  let heldBack = '';
  const textOf = (bytes: Uint8Array): string => {
    const encoding = decoder?.encoding ?? encodingOf(bytes);
    decoder ??= new TextDecoder(encoding, { fatal: encoding === 'utf-8' });
    try {
      return isOlder ? fromWindows1252(bytes) : decoder.decode(bytes, { stream: bytes.length > 0 });
    } catch {
      isOlder = true;
      return bytes.length > 0 ? fromWindows1252(bytes) : '\ufffd';
    }
  };
  for await (const bytes of chunks) {
    const isFirst = !decoder;
    const text = heldBack + textOf(bytes);
    if (isFirst && isBinary(bytes, text)) {
      throw new Failure('invalid', `${name} is not text`, { hint: 'Unpack it, or save a workbook as CSV.' });
    }
    // The other half of a line end may be in the next chunk.
    heldBack = /\r{0,2}$/.exec(text.slice(-2))?.[0] ?? '';
    yield withPlainLineEnds(text.slice(0, text.length - heldBack.length).replace(/^\ufeff+/, ''));
  }
  yield withPlainLineEnds(heldBack + textOf(new Uint8Array()));
}

/** Reads a stream, such as standard input, and stops as soon as it passes `limit` bytes. */
export async function readText(
  source: AsyncIterable<Uint8Array | string>,
  name: string,
  limit = DEFAULT_LIMIT,
): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of source) {
    const bytes = Buffer.from(chunk);
    size += bytes.length;
    if (size > limit) {
      const most = limit >= MEGABYTE ? `${Math.round(limit / MEGABYTE)} MB` : `${Math.round(limit / 1024)} kB`;
      throw new Failure('invalid', `${name} is larger than the limit of ${most}`);
    }
    chunks.push(bytes);
  }
  return decodeText(Buffer.concat(chunks), name);
}

export async function readTextFile(path: string, limit = DEFAULT_LIMIT): Promise<string> {
  try {
    return await readText(createReadStream(path), path, limit);
  } catch (error) {
    throw fileFailure('read', path, error);
  }
}
