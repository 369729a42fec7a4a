import { CharTable } from '../char-table.js';
import { IBM930_SINGLES, IBM939_SINGLES, IBM_DOUBLES } from './ibm-data.js';
import { pairs, range } from './sources.js';

export function buildIbm(code: 'ibm930' | 'ibm939'): CharTable {
  const table = new CharTable();
  const addRun = (first: number, characters: string): void => {
    for (let index = 0; index < characters.length; index++) {
      if (characters[index] !== '\ufffd') table.add(first + index, characters.charCodeAt(index));
    }
  };
  addRun(0, code === 'ibm930' ? IBM930_SINGLES : IBM939_SINGLES);
  table.add(0x4040, 0x3000);
  IBM_DOUBLES.forEach((row, index) => addRun(((0x41 + index) << 8) | 0x41, row));
  pairs(range(0x69, 0x7f), range(0x41, 0xfe)).forEach((sequence, index) => table.add(sequence, 0xe000 + index));
  // These codes have both members of each pair, but the 5C and 7E of a Japanese PC mean ¥ and ‾.
  table.setWriting(0x5c, table.sequenceOf(0xa5));
  table.setWriting(0x7e, table.sequenceOf(0x203e));
  return table.addTwins();
}
