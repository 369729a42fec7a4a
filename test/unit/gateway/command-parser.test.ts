import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  CommandParser,
  MAX_LINE_BYTES,
  parseExtendedPort,
  parsePort,
} from '../../../src/gateway/ftp/command-parser.js';
import { SEED } from '../../support/random.js';

function parse(chunks: Buffer[]) {
  const parser = new CommandParser();
  const commands = chunks.flatMap((chunk) => parser.push(chunk));
  return {
    commands: commands.map(({ verb, argument }) => [verb, argument.toString('latin1')]),
    overflowed: parser.overflowed,
  };
}
const latin1 = (text: string) => Buffer.from(text, 'latin1');
const options = { seed: SEED, numRuns: 1500 };

describe('the FTP command parser', () => {
  it.each([
    ['stor  a b \r\n', [['STOR', ' a b ']]],
    [
      'NOOP\nPWD\r\n\r\nQUI',
      [
        ['NOOP', ''],
        ['PWD', ''],
      ],
    ],
    ['\xff\xf4\xffABOR\r\n', [['ABOR', '']]],
    [
      'ABOR\rPWD\r\n',
      [
        ['ABOR', ''],
        ['PWD', ''],
      ],
    ],
    ['STOR \x95\x5c\r\n', [['STOR', '\x95\x5c']]],
    ['constructor\r\n', [['', 'constructor']]],
  ])('reads %j', (text, commands) => expect(parse([latin1(text)]).commands).toEqual(commands));

  it('reads any bytes alike however they are cut, and never returns more than a line', () => {
    const piece = fc.oneof(
      fc.constantFrom('\r\n', '\r', '\n', ' ', 'STOR ', 'ABOR', 'abor', '\xff\xf4', '\0').map(latin1),
      fc.uint8Array({ maxLength: 12 }).map((bytes) => Buffer.from(bytes)),
      fc.integer({ min: MAX_LINE_BYTES / 2 - 4, max: MAX_LINE_BYTES / 2 + 4 }).map((size) => Buffer.alloc(size, 'x')),
    );
    const property = fc.property(fc.array(piece, { maxLength: 25, size: 'max' }), (pieces) => {
      const whole = parse([Buffer.concat(pieces)]);
      expect(parse(pieces)).toEqual(whole);
      for (const [verb, argument] of whole.commands) {
        expect(verb).toMatch(/^([A-Z]{3,4})?$/);
        expect(argument!.length < MAX_LINE_BYTES && !argument!.includes('\n')).toBe(true);
      }
    });
    fc.assert(property, options);
  });

  it('stops at a line that is too long, ended or not', () => {
    for (const end of ['', '\r\nPWD\r\n'])
      expect(parse([latin1(`NOOP\r\n${'x'.repeat(MAX_LINE_BYTES + 1)}${end}`)])).toEqual({
        commands: [['NOOP', '']],
        overflowed: true,
      });
  });

  it('finds a valid port in PORT and EPRT, or nothing', () => {
    expect(parsePort('127,0,0,1,4,1')).toEqual({ address: '127.0.0.1', port: 1025 });
    expect(parseExtendedPort('|2|::1|1025|')).toEqual({ address: '::1', port: 1025 });
    const field = fc.oneof(fc.nat(300).map(String), fc.constantFrom('', '1', '-1', '1e3', '99999'));
    const property = fc.property(fc.array(field, { minLength: 3, maxLength: 7 }), (fields) => {
      for (const found of [parsePort(fields.join(',')), parseExtendedPort(`|${fields.join('|')}|`)])
        expect(!found || (Number.isInteger(found.port) && found.port >= 0 && found.port <= 65535)).toBe(true);
    });
    fc.assert(property, options);
  });
});
