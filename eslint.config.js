import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import reactHooks from 'eslint-plugin-react-hooks';
import tseslint from 'typescript-eslint';

/** Imports point down this list. */
const layers = [
  'cli',
  'web',
  'agent',
  'client',
  'console',
  'operations',
  'site',
  'gateway',
  'automation',
  'batch',
  'transfers',
  'queue',
  'entries',
  'directory',
  'auth',
  'transports',
  'plugins',
  'formats',
  'platform',
];
const withoutNest = ['cli', 'web', 'agent', 'client', 'transports', 'plugins', 'formats'];

const layerRules = layers.map((layer, index) => {
  const patterns = [];
  if (index > 0) {
    patterns.push({
      regex: `^(\\.\\./)+(${layers.slice(0, index).join('|')})/`,
      message: `${layer}/ may import only the folders below it.`,
    });
  }
  if (withoutNest.includes(layer)) {
    patterns.push({
      regex: '^(@nestjs/|typeorm$)|\\.(service|entity|module|controller)\\.js$|/platform/database/',
      message: `${layer}/ knows nothing of Nest or the database.`,
    });
  }
  return { files: [`src/${layer}/**/*.{ts,tsx}`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

export default tseslint.config(
  { ignores: ['dist'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['**/*.js', '**/*.mjs'],
    languageOptions: { globals: { process: 'readonly', console: 'readonly', Buffer: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['src/**/*.{ts,tsx}', 'migrations/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    plugins: { 'import-x': importX },
    languageOptions: {
      parserOptions: {
        project: ['tsconfig.build.json', 'src/web/tsconfig.json'],
        tsconfigRootDir: import.meta.dirname,
      },
    },
    settings: {
      'import-x/extensions': ['.ts', '.tsx'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts', '.tsx'] },
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
    },
  },
  { files: ['src/web/**/*.{ts,tsx}'], extends: [reactHooks.configs.flat.recommended] },
  layerRules,
);
