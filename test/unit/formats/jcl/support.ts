import fc from 'fast-check';
import { SEED } from '../../../support/random.js';

export const seeded = { seed: SEED, numRuns: 300 };

/** Text made of everything that means something in a deck. */
export const awkward = fc.string({ unit: fc.constantFrom(..."aN1 　,'()=;%¥\\#表"), minLength: 1, maxLength: 12 });

export const quote = (text: string) => `'${text.replaceAll("'", "''")}'`;
