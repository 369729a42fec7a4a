import { expect, test } from 'vitest';
import { Secrets } from '../../../src/platform/secrets.js';

const secrets = new Secrets('k'.repeat(32));

test('a sealed value opens only with its key, for its owner, unaltered', () => {
  const sealed = secrets.seal('合言葉', 'A');
  expect(secrets.open(sealed, 'A')).toBe('合言葉');
  expect(secrets.seal('合言葉', 'A')).not.toBe(sealed);
  expect([
    secrets.open(sealed, 'B'),
    new Secrets('j'.repeat(32)).open(sealed, 'A'),
    secrets.open(sealed.slice(0, -2), 'A'),
  ]).toEqual([undefined, undefined, undefined]);
});
