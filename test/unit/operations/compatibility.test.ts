import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MACROS } from '../../../src/formats/jcl/commands.js';

const page = readFileSync('docs/compatibility.md', 'utf8');

/** Each command and name of a table, and what the page says about them. */
function claimsOf(heading: string) {
  const table = page.split(`\n## ${heading}\n`)[1]!.split('\n## ')[0]!;
  return [...table.matchAll(/^\| ([a-z ]+) \| (`.*?`) \| (.*) \|$/gm)].flatMap(([, commands, names, here]) =>
    (commands === 'all' ? Object.keys(MACROS) : commands!.split(' ')).flatMap((command) =>
      names!.match(/\w+/g)!.map((name) => ({ command, name, here: here! })),
    ),
  );
}

test.each([
  ['Parameters', (command: string) => MACROS[command].parameters],
  ['Options (`OPT`)', (command: string) => MACROS[command].parameters.OPT.items],
])('each of the %s on the compatibility page exists, and is ignored only if it says so', (heading, tableOf) => {
  const claims = claimsOf(heading);
  expect(claims.length).toBeGreaterThan(25);
  const ignored = MACROS.fset.parameters.RIN.help;
  const wrong = claims.filter(({ command, name, here }) => {
    const parameter = tableOf(command)[name];
    return !parameter || (here !== 'Refused' && (parameter.help === ignored) !== here.startsWith('No effect'));
  });
  expect(wrong).toEqual([]);
});
