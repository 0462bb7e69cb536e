import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default defineConfig(
  { ignores: ['build/', 'dist/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['assets/*.js'], languageOptions: { globals: { ...globals.browser, uPlot: 'readonly' } } },
  {
    files: [
      'examples/three.mjs',
      'test/fixtures/webgpu*.mjs',
      'test/rigs/hosts/{engines.mjs,canvas-checks.cjs}',
      'examples/golden-image/*.mjs',
    ],
    languageOptions: { globals: globals.browser },
  },
  { files: ['**/*.jest.cjs'], languageOptions: { globals: globals.jest } },
  { files: ['**/*.{ts,mts}'], extends: [typescript.configs.recommended] },
  {
    files: ['lib/**/*.{ts,cts}'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      // noUncheckedIndexedAccess asks for these wherever an index is known to be in range.
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
);
