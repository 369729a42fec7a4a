import { describe, expect, it } from 'vitest';
import { parseListing } from '../../../src/transports/ftp/parse-listing.js';
import { announcedSize, passivePort, quotedFolder } from '../../../src/transports/ftp/replies.js';
import { filesIn } from '../../../src/transports/listing.js';
import { decodeName, encodeName, UNREADABLE } from '../../../src/transports/names.js';

describe('replies', () => {
  it.for([
    [227, '227 Entering Passive Mode (127,0,0,1,4,1).', 1025],
    [227, '227 =127,0,0,1,4,1', 1025],
    [229, '229 Extended (|||1025|)', 1025],
    [229, '229 Extended (!!!1025!)', 1025],
    [227, '227 Passive (127,0,0,1,999,1)', undefined],
    [227, '227 Passive', undefined],
  ] as const)('finds the port in %i "%s"', ([code, message, port]) => {
    expect(passivePort({ code, message })).toBe(port);
  });

  it('reads a quoted folder and an announced size', () => {
    expect(quotedFolder({ code: 257, message: '257 "/a ""b""" is "current"' })).toBe('/a "b"');
    expect(announcedSize({ code: 150, message: '150 Opening x (1 bytes).txt (20 bytes).' })).toBe(20);
  });
});

describe('listings', () => {
  it('reads the DOS style', () => {
    const text = '01-02-26  10:00AM       <DIR>          sub\r\n01-02-26  10:00AM                 12 a b.txt\r\n';
    expect(filesIn(parseListing(text, 'utf-8'))).toEqual(['a b.txt']);
  });

  it('reads Japanese dates and CP932 names', () => {
    const bytes = encodeName('合計 8\r\n-rw-r--r-- 1 ftp ftp 12 12月 20日 10:00 表ソ.txt\r\n', 'shift_jis') as Buffer;
    expect(parseListing(bytes.toString('latin1'), 'shift_jis')).toMatchObject({
      complete: true,
      entries: [{ name: '表ソ.txt', stat: { size: 12 } }],
    });
  });

  it('drops a name that leads out of the folder', () => {
    expect(filesIn(parseListing('type=file;size=1; ../up\r\n', 'utf-8'))).toEqual([]);
  });
});

describe('name codes', () => {
  it('refuses what would not come back as it went', () => {
    expect(encodeName('表', 'shift_jis')).toEqual(Buffer.from([0x95, 0x5c]));
    for (const name of ['😀', '¥', '〜']) expect(encodeName(name, 'shift_jis')).toBeUndefined();
  });

  it('marks a listed name that would lead to other bytes', () => {
    expect(decodeName(Buffer.from([0xfb, 0xfc]), 'shift_jis')).toBe('髙');
    expect(decodeName(Buffer.from([0xee, 0xe0]), 'shift_jis')).toContain(UNREADABLE);
    expect(decodeName(Buffer.from([0x95, 0x5c]), 'utf-8')).toContain(UNREADABLE);
  });
});
