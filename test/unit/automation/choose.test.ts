import { expect, test } from 'vitest';
import { chooseTriggers } from '../../../src/automation/triggers/choose.js';

const subject = { fileId: 'F', destination: 'D', origin: 'O', subscriber: 'D', terminal: 'T', actor: '', entries: [] };

test('the closest trigger wins, in the order of the catalog', () => {
  const closestFirst = [
    { origin: 'O' },
    ...['WS:T', 'D/PFS', 'D', '/PFS', ''].map((match) => ({ match })),
    { file: '*', match: 'WS:T' },
  ].map((fields) => ({ on: 'output' as const, file: 'F', job: 'j', ...fields }));
  const others = [
    { origin: 'X' },
    { match: 'WS:U' },
    { match: '/UFS' },
    { file: 'G' },
    { outcome: 'failure' as const },
  ];
  const misfits = others.map((fields) => ({ ...closestFirst[0], ...fields }));
  closestFirst.forEach((winner, index) => {
    const triggers = [...misfits, ...closestFirst.slice(index).reverse()];
    expect(chooseTriggers(triggers, 'output.success', subject, 'PFS')).toEqual([winner]);
  });
  expect(chooseTriggers(closestFirst, 'input.success', subject, 'PFS')).toEqual([]);
});
