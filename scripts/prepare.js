// Builds the package after `npm ci`, before `npm pack`, and when it is installed from a git URL.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const npm = (...args) => execFileSync(process.execPath, [process.env.npm_execpath, ...args], { stdio: 'inherit' });

// `npm install --global git+…` hands its --global down to the clone, which so gets no compiler of its own.
if (!existsSync('node_modules/@nestjs/cli')) {
  npm('ci', '--global=false', '--location=project', `--prefix=${process.cwd()}`, '--include=dev', '--ignore-scripts');
}
npm('run', 'build', '--global=false', '--location=project');
