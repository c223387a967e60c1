import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { crc32, createInflateRaw } from 'node:zlib';
import { RunError } from '../../../model/errors.js';
import { damagedArchive, tooLargeUnpacked, unpackedLimit } from './gzip.js';
import { readBytes } from './records.js';

// The unzip libraries at hand either hold a whole archive in memory or skip its checksums.

export interface ZipMember {
  readonly name: string;
  readonly flags: number;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

const END_RECORD = Buffer.from('PK\x05\x06', 'latin1');
const END_RECORD_64 = Buffer.from('PK\x06\x06', 'latin1');
const LONGEST_TAIL = 66_000;
const SEE_ZIP64 = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

export async function isZip(path: string): Promise<boolean> {
  return ['PK\x03\x04', 'PK\x05\x06'].includes((await readBytes(path, 0, 4)).toString('latin1'));
}

export async function zipMembers(path: string): Promise<ZipMember[]> {
  const { size } = await stat(path);
  const tail = await readBytes(path, Math.max(0, size - LONGEST_TAIL), LONGEST_TAIL);
  const [end, end64] = [tail.lastIndexOf(END_RECORD), tail.lastIndexOf(END_RECORD_64)];
  if (end < 0) throw damagedArchive('its list of files is missing');
  const members: ZipMember[] = [];
  try {
    const [length, start] =
      end64 >= 0 && end64 === end - 76
        ? [Number(tail.readBigUInt64LE(end64 + 40)), Number(tail.readBigUInt64LE(end64 + 48))]
        : [tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)];
    if (start + length > size) throw new RangeError();
    for (let rest = await readBytes(path, start, length); rest.length > 0;) {
      members.push(memberAt(rest));
      rest = rest.subarray(
        46 + rest.readUInt16LE(28) + rest.readUInt16LE(30) + rest.readUInt16LE(32),
      );
    }
  } catch (error) {
    throw error instanceof RangeError ? damagedArchive('its list of files is broken') : error;
  }
  if (members.reduce((total, member) => total + member.size, 0) > unpackedLimit(size))
    throw tooLargeUnpacked();
  return members;
}

function memberAt(record: Buffer): ZipMember {
  if (record.readUInt32LE() !== 0x02014b50) throw new RangeError();
  const nameEnd = 46 + record.readUInt16LE(28);
  let extra = record.subarray(nameEnd, nameEnd + record.readUInt16LE(30));
  while (extra.length >= 4 && extra.readUInt16LE() !== 1)
    extra = extra.subarray(4 + extra.readUInt16LE(2));
  let wideFields = 0;
  const field = (place: number) => {
    const value = record.readUInt32LE(place);
    return value === SEE_ZIP64 ? Number(extra.readBigUInt64LE(4 + 8 * wideFields++)) : value;
  };
  return {
    name: record.toString('utf8', 46, nameEnd).replaceAll('\\', '/'),
    flags: record.readUInt16LE(8),
    method: record.readUInt16LE(10),
    checksum: record.readUInt32LE(16),
    size: field(24),
    packedSize: field(20),
    offset: field(42),
  };
}

/** A member's bytes. It fails unless they are as many as listed and have the listed checksum. */
export async function* unzipped(path: string, member: ZipMember): AsyncGenerator<Buffer> {
  if (member.flags & 1) throw new RunError('it is protected by a password. Unpack it first.');
  if (member.method !== STORED && member.method !== DEFLATED) {
    throw new RunError('it is packed by a method other than deflate. Unpack it first.');
  }
  if (member.size === 0) return;
  const header = await readBytes(path, member.offset, 30);
  if (header.length < 30 || member.packedSize === 0)
    throw damagedArchive('a file is missing from it');
  const start = member.offset + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
  const packed = createReadStream(path, { start, end: start + member.packedSize - 1 });
  const bytes =
    member.method === STORED
      ? packed
      : pipeline(packed, createInflateRaw({ chunkSize: 1 << 20 }), () => undefined);
  let [size, checksum] = [0, 0];
  for await (const chunk of bytes as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > member.size) throw damagedArchive('a file is larger than listed');
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (size !== member.size || checksum !== member.checksum)
    throw damagedArchive('a checksum is wrong');
}
