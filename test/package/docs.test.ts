import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { limits } from 'vkpresent';
import { CSV_HEADER } from 'vkpresent/bench';
import { QUICK, REST } from '../rigs/matrix.mts';
import { cli, output, root, runNode } from '../rigs/processes';
import { UNDER_WINE } from '../rigs/suites.mts';

const read = (path) => readFileSync(join(root, path), 'utf8');
const TOPICS = readdirSync(join(root, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const PAGES = ['README.md', 'CONTRIBUTING.md', 'CHANGELOG.md', ...TOPICS];
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => code);

test('every JavaScript block in the docs is an example, which another test runs', () => {
  const names = ['hello', 'tutorial/scene', 'tutorial/app', 'tutorial/measure', 'tutorial/scene.test'];
  expect(PAGES.flatMap((page) => blocks(page, 'js'))).toEqual(
    names.map((name) => read(`examples/${name}.mjs`)),
  );
});

test('every TypeScript block in the docs compiles', async () => {
  // Inside the package, so that it can be imported by name.
  const folder = join(root, 'build/docs');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  const given = { device: 'Device', swapchain: 'Swapchain', frame: 'Frame', window: 'Window' };
  // In each module, where they hide the DOM's `window`.
  const prelude = Object.entries(given)
    .map(([name, type]) => `declare const ${name}: import('vkpresent').${type};`)
    .join('');
  const all = PAGES.flatMap((page) => blocks(page, 'ts'));
  all.forEach((code, index) => writeFileSync(join(folder, `block-${index}.mts`), prelude + code));
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({
      compilerOptions: {
        strict: true,
        noEmit: true,
        skipLibCheck: true,
        module: 'node20',
        lib: ['es2023'],
        types: ['node'],
      },
    }),
  );
  expect(all.length).toBeGreaterThan(5);
  expect(await runNode(['node_modules/typescript/bin/tsc', '-p', folder])).toMatchObject({
    code: 0,
    stdout: '',
  });
});

test('every link leads to a file, and the README lists every page', () => {
  const links = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\(([^)#:]+)(#[^)]*)?\)/g)].map(([, path]) => join(dirname(page), path)),
  );
  expect(links.filter((path) => !existsSync(join(root, path)))).toEqual([]);
  expect(TOPICS.filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});

test('every link to a heading finds it', () => {
  const anchorsOf = (page) =>
    read(page)
      .match(/(?<=^#+ ).*/gm)
      .map((title) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\(([^)#:]*)#([^)]*)\)/g)]
      .filter(([, path, anchor]) => !anchorsOf(path ? join(dirname(page), path) : page).includes(anchor))
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test('only lib/system asks which operating system it is on, and no native source does', () => {
  const search = (pattern, ...paths) =>
    output('git', '-C', root, 'grep', '--untracked', '-lE', pattern, ...paths)
      .trim()
      .split('\n');
  expect(search('process\\.platform|os\\.(platform|type)|\\b_WIN32|__linux__', 'lib', 'native')).toEqual([
    'lib/system/index.ts',
    'lib/system/linux.ts',
  ]);
});

test("the benchmark's page has every flag and every CSV column", async () => {
  const flags = (await runNode([cli, 'bench', '--help'])).stdout.match(/(?<=^ {2})--[\w-]+/gm);
  const columns = CSV_HEADER.trim().split(',');
  expect([...flags, ...columns].filter((name) => !read('docs/benchmark.md').includes(`\`${name}`))).toEqual(
    [],
  );
});

test('docs/errors.md has every error code and every limit', () => {
  const expected = [...read('dist/errors.d.ts').match(/ERR_VK_\w+/g), ...Object.keys(limits)];
  expect(expected.filter((name) => !read('docs/errors.md').includes(`\`${name}\``))).toEqual([]);
});

test('docs/install.md has the packages that a build needs', () => {
  expect(read('docs/install.md')).toContain(`apt-get install ${read('native/build-packages.txt')}`);
});

test('every file of ours that a page or a comment names exists', () => {
  const sources = ['lib', 'native', 'test', 'bench', 'scripts'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true })
      .filter((name) => /\.\w+$/.test(name) && !/node_modules|package-lock/.test(name))
      .map((name) => join(folder, name)),
  );
  const OURS = /(?<![\w/.-])(lib|native|test|bench|scripts|docs)\/[\w/.-]+\.\w+/g;
  const named = [...PAGES, ...sources].flatMap((path) => read(path).match(OURS) ?? []);
  expect(named).toContain('native/sources.txt');
  expect(named.filter((path) => !existsSync(join(root, path)))).toEqual([]);
});

test("every test file is in a row of the matrix or runs under Wine, and its folder is named after one of lib's", () => {
  const expand = (pattern) => {
    const [whole, names] = /\{(.*)\}/.exec(pattern) ?? [];
    return whole ? names.split(',').map((name) => pattern.replace(whole, name)) : pattern;
  };
  const placed = [...QUICK, ...REST, ...Object.values(UNDER_WINE)].flatMap(({ include }) =>
    include.flatMap(expand),
  );
  const files = output('git', '-C', root, 'ls-files', '-co', '--exclude-standard', 'test').match(
    /(?<=^test\/).*(?=\.test\.ts$)/gm,
  );
  expect(files.filter((file) => !placed.includes(file) && !placed.includes(`${dirname(file)}/*`))).toEqual(
    [],
  );
  expect(placed.filter((file) => !file.endsWith('*') && !files.includes(file))).toEqual([]);
  expect(['package', ...readdirSync(join(root, 'lib'))]).toEqual(expect.arrayContaining(files.map(dirname)));
});
