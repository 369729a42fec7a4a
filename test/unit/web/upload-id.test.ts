import { expect, test } from 'vitest';
import { uploadIdOf } from '../../../src/web/ops/upload-id.js';

const file = { name: '受注 (1).csv', size: 120, lastModified: 1_800_000_000_000 };
const transfer = { fileId: 'JYUCHU', destination: 'AZSYSTEM', origin: 'TOKYO' };

test("an upload's ID follows the file and the transfer, but not the settings", () => {
  const id = uploadIdOf(file, transfer);
  expect(id).toMatch(/^[\w.:-]{1,100}$/);
  expect(uploadIdOf({ ...file }, { ...transfer, comment: 'again' })).toBe(id);
  const others = [
    ...[{ name: '受注 (2).csv' }, { size: 121 }, { lastModified: 0 }].map((one) =>
      uploadIdOf({ ...file, ...one }, transfer),
    ),
    ...Object.keys(transfer).map((name) => uploadIdOf(file, { ...transfer, [name]: 'OTHER' })),
  ];
  expect(new Set([id, ...others]).size).toBe(7);
});
