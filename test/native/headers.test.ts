import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { output, root, tempFolder } from '../rigs/processes';

const compat = readFileSync(join(root, 'native/vulkan/compat.h'), 'utf8');

/** Compiles our declarations, inside a namespace, beside the lab's current headers. */
function compare(declarations) {
  const constants = [...declarations.matchAll(/constexpr \w+ (VK_\w+)/g)].map(
    ([, name]) => `long(ours::${name}) == long(::${name})`,
  );
  const structs = [...declarations.matchAll(/^struct (\w+) \{([^}]*)\}/gm)].flatMap(([, name, body]) => [
    `sizeof(ours::${name}) == sizeof(::${name})`,
    ...[...body.matchAll(/(\w+);/g)].map(
      ([, field]) =>
        `offsetof(ours::${name}, ${field}) == offsetof(::${name}, ${field}) && sizeof(ours::${name}::${field}) == sizeof(::${name}::${field})`,
    ),
  ]);
  // Ours name our own structs, so they are compared once more outside the namespace.
  const functions = [...declarations.matchAll(/using (\w+) =([^;]*);/g)].map(
    ([, name, type]) => `std::is_same_v<${name}, ${type}>`,
  );
  const checks = [...constants, ...structs, ...functions];
  const folder = tempFolder();
  const path = join(folder, 'check.cc');
  // Only these, since the lab's C library is not the compiler's.
  const lab = output(join(root, 'scripts/lab.sh'), 'root').trim();
  for (const name of ['vulkan', 'vk_video']) symlinkSync(join(lab, 'usr/include', name), join(folder, name));
  const prelude = '#include <cstddef>\n#include <type_traits>\n#include <vulkan/vulkan_core.h>';
  writeFileSync(
    path,
    `${prelude}\nnamespace ours {\n${declarations.replace(/^#.*/gm, '')}\n}\n${checks.map((check) => `static_assert(${check});`).join('\n')}`,
  );
  output('c++', '-std=c++20', '-fsyntax-only', `-I${folder}`, path);
  return checks.length;
}

test('the structs, constants and functions of compat.h are those of current headers', () => {
  expect(compare(compat)).toBeGreaterThan(100);
});

test.each([
  ['1000479001', '1000479009'],
  ['uint64_t presentId;\n  uint64_t timeout;', 'uint64_t timeout;\n  uint64_t presentId;'],
])('that check fails when %j is wrong', (right, wrong) => {
  expect(() => compare(compat.replace(right, wrong))).toThrow('static assertion failed');
});
