// Holds native/core/numbers.generated.h against lib/native/numbers.ts, as compiled. With --update it rewrites it.
// The header is committed, so that building the addon from source needs no TypeScript.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const HEADER = join(import.meta.dirname, '../native/core/numbers.generated.h');
const numbers = createRequire(import.meta.url)('../dist/native/numbers.js');

const pascal = (name) => name.replace(/(?:^|[-_])(\w)/g, (_, letter) => letter.toUpperCase());
const enumOf = (name, members) =>
  `enum class ${name} : uint8_t {\n${members.map(([member, value]) => `  ${member} = ${value},\n`).join('')}};`;

function declare([name, value]) {
  const spelt = pascal(name.toLowerCase());
  if (typeof value === 'number') return `constexpr int k${spelt} = ${value};`;
  if (!Array.isArray(value))
    return enumOf(
      name,
      Object.entries(value).filter(([, each]) => typeof each === 'number'),
    );
  const singular = spelt.replace(/(?<=s)es$|s$/, '');
  return enumOf(
    singular,
    value.map((member, index) => [pascal(member ?? 'none'), index]),
  );
}

const text = `// Made from lib/native/numbers.ts, which says what each means. Edit that, and run: npm run format
// clang-format off
#pragma once

#include <cstdint>

namespace vkp {

${Object.entries(numbers)
  .toSorted(([a], [b]) => (a < b ? -1 : 1))
  .map(declare)
  .join('\n\n')}

}  // namespace vkp
`;

if (process.argv.includes('--update')) writeFileSync(HEADER, text);
else if (readFileSync(HEADER, 'utf8') !== text) {
  console.error(
    'native/core/numbers.generated.h is not as lib/native/numbers.ts has it. Run: npm run format',
  );
  process.exitCode = 1;
}
