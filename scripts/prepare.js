// Builds the package after `npm ci`, before `npm pack`, and when it is installed from a git URL.
//
// For a git URL, npm runs a second npm in a temporary clone and then packs the clone. `npm install --global` hands its
// --global down, so the second npm installs no compiler, and instead puts a link to the clone in the very place where
// the first is installing. This script makes up for both. The bundled dependency in package.json is the third part:
// it makes npm unpack this package before any other, so that the link replaces nothing.
import { execFileSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';

const { env } = process;
const clone = process.cwd();
const isGlobalClone =
  basename(clone).startsWith('git-clone') && (env.npm_config_global === 'true' || env.npm_config_location === 'global');

function npm(...args) {
  const local = ['--global=false', '--location=project', `--prefix=${clone}`];
  execFileSync(process.execPath, [env.npm_execpath, ...args, ...local], { stdio: 'inherit' });
}

function removeLinkToClone() {
  const place = join(
    env.npm_config_global_prefix,
    process.platform === 'win32' ? '' : 'lib',
    'node_modules',
    'zashiki',
  );
  if (!lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink() || realpathSync(place) !== realpathSync(clone))
    return;
  rmSync(place);
  mkdirSync(place);
}

// The second npm runs this script too, and needs its link until it has finished.
if (isGlobalClone && env._PACOTE_NO_PREPARE_) process.exit();
if (isGlobalClone) removeLinkToClone();
if (!existsSync('node_modules/@nestjs/cli')) npm('ci', '--include=dev', '--include=optional', '--ignore-scripts');
npm('run', 'build');
