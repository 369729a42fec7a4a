// Stores V8's compiled code beside a bundle, which saves a batch step a sixth of its time. Another version of Node,
// or another kind of machine, compiles the source as usual.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

/** Leaves a loader at `path`, and the bundle's own text in another file. */
export function precompile(path) {
  const stem = path.replace(/\.js$/, '');
  const source = `(function (exports, require, module, __filename, __dirname) {${readFileSync(path, 'utf8')}\n})`;
  if (/\bimport\(/.test(source)) throw new Error(`${path} calls import(), which a script that is loaded so cannot.`);
  writeFileSync(`${stem}.source.js`, source);
  // Every function, not only the outermost. The stored code is valid for the flags that hold when it is taken.
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename: basename(path) });
  setFlagsFromString('--lazy');
  writeFileSync(
    `${stem}.${[process.version, process.platform, process.arch].join('-')}.code`,
    script.createCachedData(),
  );
  const loader = `'use strict';
const { existsSync, readFileSync } = require('node:fs');
const { Script } = require('node:vm');
const stem = require('node:path').join(__dirname, ${JSON.stringify(basename(stem))});
const filename = stem + '.source.js';
const code = stem + '.' + [process.version, process.platform, process.arch].join('-') + '.code';
const cachedData = existsSync(code) ? readFileSync(code) : undefined;
const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
script.runInThisContext()(exports, require, module, __filename, __dirname);
`;
  writeFileSync(path, loader);
}
