import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { Workspace } from './host.js';

const HOMES = resolve('test/homes');

/** The releases whose homes scripts/store-home.js has stored. */
export const RELEASES = readdirSync(HOMES).filter((name) => /^\d/.test(name));

/** Fills a workspace with a release's home and REQWRK files. Returns its secrets, and what the release answered. */
export function unpackHome(release: string, workspace: Workspace) {
  cpSync(join(HOMES, release), workspace.folder, { recursive: true });
  const database = join(workspace.home, 'zashiki.sqlite');
  writeFileSync(database, gunzipSync(readFileSync(`${database}.gz`)));
  rmSync(`${database}.gz`);
  return JSON.parse(workspace.read('answers.json').toString());
}
