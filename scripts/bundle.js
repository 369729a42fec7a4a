// Replaces the compiled commands in dist/src/cli/bin/ with bundles. Node spends most of a start on finding and reading
// files: a batch step would load a hundred, and the host two thousand.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { build } from 'rolldown';
import { precompile } from './precompile.js';

const BIN = 'dist/src/cli/bin';
/** Pure JavaScript in very many files. Every other package is loaded from node_modules. */
const BUNDLED = /^(@nestjs\/[^/]+|typeorm|rxjs|zod|commander|fastest-levenshtein|fastify|yaml)(\/|$)/;
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const packageOf = (specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];

/** Our modules find their neighbours, and the files of the package, from where they were compiled to. */
const keepOwnUrl = {
  name: 'keep-own-url',
  transform: {
    filter: { id: { exclude: /node_modules/ }, code: 'import.meta.url' },
    handler(code, id) {
      const path = relative(resolve(BIN), id).replaceAll(sep, '/');
      return code.replaceAll('import.meta.url', `new URL(${JSON.stringify(path)}, import.meta.url).href`);
    },
  },
};

const { output } = await build({
  input: readdirSync(BIN)
    .filter((name) => name.endsWith('.js'))
    .map((name) => join(BIN, name)),
  platform: 'node',
  external: (specifier) => !/^[./]/.test(specifier) && packageOf(specifier) in dependencies && !BUNDLED.test(specifier),
  plugins: [keepOwnUrl],
  // Nest and TypeORM name optional packages that we do not use.
  onLog: (level, log, usual) =>
    ['UNRESOLVED_IMPORT', 'INEFFECTIVE_DYNAMIC_IMPORT'].includes(log.code) || usual(level, log),
  output: {
    dir: BIN,
    // Node's loader of ES modules alone takes a third of the time of a batch step.
    format: 'cjs',
    strict: true,
    chunkFileNames: '[name]-[hash].js',
    codeSplitting: {
      groups: [
        { name: 'start', tags: ['$initial'], minShareCount: 2 },
        // All that a batch step loads.
        { name: 'macros', test: /macro-command\.js$/ },
      ],
    },
    // Migrations and Nest's providers are known by their class names.
    keepNames: true,
    comments: false,
  },
});

precompile(join(BIN, output.find(({ name }) => name === 'macros').fileName));

const folders = output
  .flatMap((chunk) => chunk.moduleIds ?? [])
  .map((id) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0])
  .filter(Boolean);
const licences = [...new Set(folders)].sort().map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((candidate) => /^licen[cs]e/i.test(candidate));
  return `## ${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`;
});
writeFileSync(join(BIN, 'LICENSES.md'), `# Packages in these bundles\n\n${licences.join('\n')}`);
writeFileSync(join(BIN, 'package.json'), '{ "type": "commonjs" }\n');
