import { type CharTable, NONE } from '../char-table.js';
import type { SiteCharacter, TableCode } from '../site-tables.js';
import { buildCp932, cp932 } from './cp932.js';
import { buildIbm } from './ibm.js';
import { buildEbcdik, buildJips } from './jips.js';
import { buildEucJp, buildIso2022Jp } from './jis.js';

const BUILDERS: Record<TableCode, () => CharTable> = {
  shift_jis: buildCp932,
  'euc-jp': buildEucJp,
  'iso-2022-jp': buildIso2022Jp,
  'jips-e': () => buildJips('jips-e'),
  'jips-j': () => buildJips('jips-j'),
  ebcdik: buildEbcdik,
  ibm930: () => buildIbm('ibm930'),
  ibm939: () => buildIbm('ibm939'),
};

const builtIn = new Map<TableCode, CharTable>();
const customised = new WeakMap<SiteCharacter[], CharTable>();

/** The table of a code with a site's characters for that code, built on first use. */
export function tableFor(code: TableCode, site?: SiteCharacter[]): CharTable {
  let table = site ? customised.get(site) : builtIn.get(code);
  if (table) return table;
  if (site) customised.set(site, (table = customise(BUILDERS[code](), site)));
  else builtIn.set(code, (table = code === 'shift_jis' ? cp932() : BUILDERS[code]()));
  return table;
}

function customise(table: CharTable, site: SiteCharacter[]): CharTable {
  // Bytes that now mean another character must no longer be written for the old one.
  const reassigned = new Map(site.filter(({ use }) => use === 'both').map(({ sequence, point }) => [sequence, point]));
  table.writing.forEach((sequence, point) => {
    if (reassigned.has(sequence) && reassigned.get(sequence) !== table.pointOf(sequence)) table.setWriting(point, NONE);
  });
  for (const { sequence, point, use } of site) {
    if (use !== 'write') table.setReading(sequence, point);
    if (use !== 'read') table.setWriting(point, sequence);
  }
  return table.addTwins();
}
