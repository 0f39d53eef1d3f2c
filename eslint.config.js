import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const SERVICES = ['probe', 'collector', 'historian', 'api', 'gui'];

const forbidImports = (files, regex, message) => ({
  files,
  ignores: ['**/*.spec.ts'],
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

export default defineConfig(
  { ignores: ['dist', 'coverage', 'test/fixtures'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: ['error', 'smart'] } },
  {
    files: ['{cli,libs,services}/**/*.ts'],
    ignores: ['**/*.spec.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  forbidImports(['libs/**'], '/(services|cli)/', 'A library may not import a service or the command line.'),
  SERVICES.map((service) =>
    forbidImports(
      [`services/${service}/**`],
      `/(${SERVICES.filter((other) => other !== service).join('|')})/src/`,
      'Services share code through libs, never directly.',
    ),
  ),
);
