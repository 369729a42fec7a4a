import { DataError } from '../../platform/errors.js';

/**
 * MCBYTE: the most records, of the `left`, whose output has at most `kilobytes`. Only producing the output tells its
 * size, since codes, shifts and marks all change it.
 */
export async function fitVolume(
  left: number,
  kilobytes: number,
  render: (records: number) => AsyncIterable<Buffer>,
): Promise<number> {
  const fits = async (records: number): Promise<boolean> => {
    let bytes = 0;
    for await (const chunk of render(records)) if ((bytes += chunk.length) > kilobytes * 1024) return false;
    return true;
  };
  if (await fits(left)) return left;
  let [most, tooMany] = [0, left];
  while (tooMany - most > 1) {
    const middle = Math.floor((most + tooMany) / 2);
    if (await fits(middle)) most = middle;
    else tooMany = middle;
  }
  if (most === 0) throw new DataError(`A record is larger than a volume of ${kilobytes} KB. Raise MCBYTE.`, 'LNERR');
  return most;
}
