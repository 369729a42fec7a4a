import { posix } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { isRoutingWord, matchesPattern, parseId, parseSubscriber } from '../../../../src/formats/jcl/identifiers.js';
import { checkRemoteFolder, checkRemoteName, splitRemoteName } from '../../../../src/formats/jcl/remote-name.js';
import { UsageError } from '../../../../src/platform/errors.js';
import { seeded } from './support.js';

describe('identifiers', () => {
  it('fold to upper case', () => {
    expect([parseId('a-1.$', 8), parseSubscriber('ws:pc1'), parseSubscriber('a*', true)]).toEqual([
      'A-1.$',
      'WS:PC1',
      'A*',
    ]);
    expect(['ANY', 'AUTO', 'AUTO02', 'AUTO2'].map(isRoutingWord)).toEqual([true, true, true, false]);
  });

  it.each(['', 'ABCDEFGHI', 'Ａ', '-A', 'A B', 'A*', 'A/B', 'ſ'])('cannot be %j', (text) => {
    expect(() => parseId(text, 8)).toThrow(/not a valid ID/);
  });

  it('match patterns as a regular expression does', () => {
    const of = (units: string) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
    fc.assert(
      fc.property(of('ab'), of('ab*'), (text, pattern) => {
        expect(matchesPattern(text, pattern)).toBe(new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(text));
      }),
      seeded,
    );
  });
});

describe('remote names', () => {
  it('split at every kind of separator', () => {
    expect(splitRemoteName('/a¥b\\.//c￥受注.txt')).toEqual(['a', 'b', 'c', '受注.txt']);
  });

  it.each([
    ['a/.. /b', undefined, /root/],
    ['C:a', undefined, /DV=/],
    ['a\r\nb', undefined, /control/],
    ['a/', undefined, /folder/],
    ['*/a', 'collect', /in a folder/],
    ['?a?', 'deliver', /one run/],
    ['?????????', 'deliver', /one run/],
    ['*.txt', 'deliver', /cannot use \*/],
    ['?.txt', 'collect', /cannot use \?/],
  ] as const)('cannot be %j', (name, direction, message) => {
    expect(() => checkRemoteName(name, direction)).toThrow(message);
  });

  it('have no pattern in a folder', () => expect(() => checkRemoteFolder('a/*')).toThrow(/cannot hold/));

  it('are refused or stay below the root', () => {
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom('..', '.', '/', '\\', '¥', ' ', 'a') }), (name) => {
        let parts: string[];
        try {
          parts = splitRemoteName(name);
        } catch (error) {
          return error instanceof UsageError;
        }
        return posix.join('/root', ...parts) === ['/root', ...parts].join('/');
      }),
      seeded,
    );
  });
});
