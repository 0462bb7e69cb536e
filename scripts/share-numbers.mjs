// Holds native/core/numbers.generated.h against the numbers, events and features in lib/native, as compiled. With
// --update it rewrites it.
// The header is committed, so that building the addon from source needs no TypeScript.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const HEADER = join(import.meta.dirname, '../native/core/numbers.generated.h');
const [numbers, { EVENTS, RECORD_LENGTH }, { FEATURE_TABLE }] = ['numbers', 'events', 'extensions'].map(
  (name) => createRequire(import.meta.url)(`../dist/native/${name}.js`),
);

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

const TYPES = { count: 'uint64_t', int: 'int64_t', time: 'int64_t', flag: 'bool' };

function structOf([kind, fields]) {
  const all = Object.entries(fields);
  const times = all.reduce((mask, [, type], index) => mask | ((type === 'time') << index), 0);
  const values = all.map(([name]) => `static_cast<int64_t>(${name})`);
  return `struct ${kind}Event {
  static constexpr EventKind kKind = EventKind::${kind};
  static constexpr uint32_t kTimes = ${times};
${all.map(([name, type]) => `  ${TYPES[type]} ${name}{};\n`).join('')}  ${all.length > 0 ? '' : 'static '}EventFields fields()${all.length > 0 ? ' const' : ''} { return {${values.join(', ')}}; }
};`;
}

/** A macro that calls X with each of the argument lists that `rowsOf` gives for a feature. */
function macroOf(name, rowsOf) {
  const calls = Object.entries(FEATURE_TABLE).flatMap(([feature, row]) =>
    rowsOf(row).map((rest) => `  X(k${pascal(feature)}, ${rest})`),
  );
  return [`#define ${name}(X)`, ...calls].join(' \\\n');
}
const shouted = (name) => name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[a-z])(?=\d)/g, '_').toUpperCase();

const text = `// Made from numbers.ts, events.ts and extensions.ts in lib/native, which say what each means.
// Edit those, and run: npm run format
// clang-format off
#pragma once

#include <array>
#include <cstdint>

namespace vkp {

${Object.entries(numbers)
  .toSorted(([a], [b]) => (a < b ? -1 : 1))
  .map(declare)
  .join('\n\n')}

${enumOf(
  'EventKind',
  Object.keys(EVENTS).map((kind, index) => [kind, index]),
)}

using EventFields = std::array<int64_t, ${RECORD_LENGTH - 2}>;

${Object.entries(EVENTS).map(structOf).join('\n\n')}

// One bit per optional feature.
using Features = uint32_t;
enum Feature : Features {
${Object.keys(FEATURE_TABLE)
  .map((name, index) => `  k${pascal(name)} = 1 << ${index},`)
  .join('\n')}
};

${macroOf('VKP_FEATURE_STRUCTS', ({ enabledBy: [struct, member] }) => [`VkPhysicalDevice${struct}, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_${shouted(struct)}, ${member}`])}

${macroOf('VKP_FEATURE_EXTENSIONS', ({ extensions }) => extensions.map((name) => `"${name}"`))}

${macroOf('VKP_FEATURE_FUNCTIONS', ({ functions = [] }) => functions)}

}  // namespace vkp
`;

if (process.argv.includes('--update')) writeFileSync(HEADER, text);
else if (readFileSync(HEADER, 'utf8') !== text) {
  console.error('native/core/numbers.generated.h is not as lib/native has it. Run: npm run format');
  process.exitCode = 1;
}
